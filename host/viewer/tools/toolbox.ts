// The tools that act on the view. One at a time is armed, and gets the presses that would otherwise move the camera.
import { byId, drag, onShortcut, setText } from '../dom.ts';
import type { LoadedMesh } from '../loaded-mesh.ts';
import type { Observable } from '../observable.ts';
import type { Pixel, Viewport } from '../view/viewport.ts';

export interface Tool {
  /** The id of the button that arms it, and the key that does. */
  button: string;
  key: string;
  /** What to do next. */
  hint(): string;
  /** What follows the press: the pointer's moves while it is held, and its release. */
  press(pixel: Pixel): { move?(pixel: Pixel): void; release?(): void } | void;
  /** The pointer has moved without being held. */
  hover?(pixel: Pixel): void;
  /** It is put away: with its own button or key if `isDone`, and otherwise with Escape or for another tool. */
  end?(isDone: boolean): void;
}

const HINTS = {
  orbit: 'Drag to orbit, right-drag to pan, scroll to zoom. Drag S or G to move it, and its dot to turn it.',
  top: 'Drag to pan, scroll to zoom. Drag S or G to move it, and its dot to turn it.',
  touch: 'Drag to look around, pinch to zoom, tap to ask. Drag S or G to move it, and its dot to turn it.',
  keys: 'Arrows pan, Shift and arrows orbit, + and - zoom.',
};

export class Toolbox {
  #armed?: Tool;
  readonly #viewport: Viewport;
  readonly #shown: Observable<LoadedMesh | undefined>;

  constructor(viewport: Viewport, shown: Observable<LoadedMesh | undefined>) {
    this.#viewport = viewport;
    this.#shown = shown;
    const { canvas } = viewport;
    // In the capturing phase, so that the camera does not get the press too.
    canvas.addEventListener('pointerdown', (event) => this.#press(event), { capture: true });
    canvas.addEventListener('pointermove', (event) => event.buttons || this.#armed?.hover?.(viewport.pixelOf(event)));
    canvas.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter') this.#armed?.press(viewport.centre)?.release?.();
      else this.#armed?.hover?.(viewport.centre);
      this.showHint();
    });
    for (const type of ['focus', 'blur']) canvas.addEventListener(type, () => this.showHint());
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.arm(undefined));
    shown.subscribe((loaded) => (loaded ? this.showHint() : this.arm(undefined)));
  }

  get isArmed(): boolean {
    return Boolean(this.#armed);
  }

  add(tool: Tool): void {
    const button = byId(tool.button);
    const key = tool.key.toUpperCase();
    Object.assign(button, { ariaPressed: 'false', ariaKeyShortcuts: key, title: `Key ${key}` });
    button.onclick = ({ detail: clicks }) => {
      this.arm(this.#armed === tool ? undefined : tool, this.#armed === tool);
      if (!clicks && this.#armed) this.#viewport.canvas.focus();
    };
    onShortcut(tool.key, button);
  }

  arm(tool: Tool | undefined, isDone = false): void {
    const before = this.#armed;
    this.#armed = this.#shown.value && tool;
    if (before) byId(before.button).ariaPressed = 'false';
    if (this.#armed) byId(this.#armed.button).ariaPressed = 'true';
    before?.end?.(isDone);
    this.#viewport.canvas.classList.toggle('armed', this.isArmed);
    this.showHint();
  }

  showHint(): void {
    const { canvas, camera } = this.#viewport;
    const hasKeys = canvas.matches(':focus-visible');
    const byPointer = matchMedia('(pointer: coarse)').matches ? HINTS.touch : HINTS[camera.isFromTop ? 'top' : 'orbit'];
    const ofTool = this.#armed && `${this.#armed.hint()}${hasKeys ? ' Arrows move the cross, and Enter presses.' : ''}`;
    setText('hint', this.#shown.value ? (ofTool ?? (hasKeys ? HINTS.keys : byPointer)) : '');
  }

  #press(event: PointerEvent): void {
    if (!this.#armed || event.button) return;
    event.stopImmediatePropagation();
    if (!event.isPrimary) return;
    const { move, release } = this.#armed.press(this.#viewport.pixelOf(event)) ?? {};
    const finish = () => {
      release?.();
      this.showHint();
    };
    drag(event, (moved) => move?.(this.#viewport.pixelOf(moved)), finish);
    this.showHint();
  }
}
