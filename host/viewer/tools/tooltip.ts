// What is under the pointer: the headings at which the robot fits, or why it does not.
import { describeRefusal, type Refusal } from '../../audit/refusal.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import { ASSUMED, CROUCHED, RESTRICTED, SAFE } from '../../navmesh/colours.ts';
import { describeYaws, isAlwaysCrouched } from '../../navmesh/fit.ts';
import { meshUrl, post } from '../client.ts';
import { byId, coalesce, percent, setText } from '../dom.ts';
import { sentence } from '../messages.ts';
import type { Page } from '../page.ts';
import type { Layers } from '../panels/layers.ts';
import { drawRose } from '../view/heading-rose.ts';
import { bodyOf, dotsAt, placeAt } from '../view/overlays.ts';
import { INK, REFUSED } from '../view/palette.ts';
import type { Pixel } from '../view/viewport.ts';
import type { Requests } from '../worker/mesh-worker.ts';

/** Pixels from the pointer to the card. */
const OFFSET = 22;

export class Tooltip {
  readonly #page: Page;
  readonly #layers: Layers;
  #pixel?: Pixel;
  /** The refused spot that the pointer is on. */
  #refused?: Goal;

  /** It follows a mouse, a finger's tap, or the cross that the arrow keys move. */
  constructor(page: Page, layers: Layers) {
    this.#page = page;
    this.#layers = layers;
    const { viewport } = page;
    const { canvas } = viewport;
    canvas.addEventListener('pointermove', (event) =>
      this.#pointAt(event.buttons ? undefined : viewport.pixelOf(event)),
    );
    canvas.addEventListener(
      'click',
      (event) => (event as PointerEvent).pointerType !== 'mouse' && this.#pointAt(viewport.pixelOf(event)),
    );
    canvas.addEventListener('keyup', () => canvas.matches(':focus-visible') && this.#pointAt(viewport.centre));
    for (const type of ['pointerleave', 'wheel', 'blur']) canvas.addEventListener(type, () => this.#pointAt(undefined));
    page.shown.subscribe(() => this.#pixel && this.#update());
  }

  #pointAt(pixel?: Pixel): void {
    this.#pixel = this.#page.toolbox.isArmed ? undefined : pixel;
    if (this.#pixel) this.#update();
    else this.#hide();
  }

  #hide(): void {
    byId('tip').hidden = true;
    this.#refused = undefined;
    for (const slot of ['preview', 'blocker']) this.#page.viewport.show(slot);
  }

  readonly #update = coalesce(async () => {
    const { viewport, thread, shown } = this.#page;
    const [loaded, pixel] = [shown.value, this.#pixel];
    const hit = loaded && pixel && viewport.pick(pixel);
    if (!hit) return this.#hide();
    const { x, y, z } = hit.point;
    const { yaw } = this.#layers;
    const probe = await thread.ask('probe', { x, y, z, yaw });
    if (!this.#pixel) return;

    const spot = { x, y, z: probe.z ?? z, yaw };
    this.#describe(probe, loaded.settings.channels);
    setText(
      'place',
      [[x, y, spot.z].map((value) => value.toFixed(2)).join(', '), hit.label].filter(Boolean).join(' · '),
    );
    if (!probe.fits && !loaded.source) setText('detail', 'Open the scene too, to learn why.');
    else if (!probe.fits && !this.#refused) setText('detail', '…');
    this.#refused = probe.fits || !loaded.source ? undefined : spot;
    if (this.#refused) this.#explain();
    else viewport.show('blocker');
    const preview = () => placeAt(bodyOf(loaded.robot, 0.01, probe.fits ? INK : REFUSED, 0.25), spot as Pose);
    viewport.show('preview', yaw === undefined ? undefined : preview());
    this.#moveBeside(pixel);
  });

  #describe(probe: ReturnType<Requests['probe']>, total: number): void {
    const { fits, isConfirmed, isSafe, z, yaws, speed } = probe;
    const { confirmed, assumed, crouched } = yaws;
    drawRose(byId('rose'), total, this.#page.viewport.camera.bearing, [
      { ranges: confirmed, colour: isSafe ? SAFE : RESTRICTED },
      { ranges: crouched, colour: CROUCHED },
      { ranges: assumed, colour: ASSUMED },
    ]);
    if (!fits) return setText('verdict', z === null ? 'Refused' : 'Refused at this heading', true);
    if (!isConfirmed) {
      setText('verdict', confirmed.length ? 'Assumed at this heading' : 'Assumed');
      return setText('detail', 'The ground, or the air over it,\nhas not been seen well enough.');
    }
    setText('verdict', isSafe ? 'Safe' : 'Restricted');
    const lines = [
      isSafe ? 'The robot can turn freely.' : describeYaws(confirmed).replaceAll(', ', '\n'),
      assumed.length && 'The grey headings are only assumed.',
      crouched.length && `It must crouch${isAlwaysCrouched(yaws) ? '' : ' at some headings'}.`,
      speed && `It goes at ${percent(speed)} of its speed.`,
    ];
    setText('detail', lines.filter(Boolean).join('\n'));
  }

  /** Puts the card below and to the right of the pointer, or on the other side where it would not fit. */
  #moveBeside({ x, y }: Pixel): void {
    const { canvas } = this.#page.viewport;
    const card = byId('tip');
    card.hidden = false;
    const beside = (at: number, size: number, room: number) =>
      `${Math.max(at + OFFSET + size > room ? at - OFFSET - size : at + OFFSET, 0)}px`;
    card.style.left = beside(x, card.offsetWidth, canvas.clientWidth);
    card.style.top = beside(y, card.offsetHeight, canvas.clientHeight);
  }

  readonly #explain = coalesce(async () => {
    const { shown, viewport } = this.#page;
    const spot = this.#refused;
    if (!spot || !shown.value) return;
    const answer = await post<{ refusal: Refusal | null }[]>(meshUrl(shown.value.name, '/probe'), {
      points: [spot],
      explain: true,
    }).then(([{ refusal }]) => refusal, sentence);
    if (spot !== this.#refused || !answer) return;
    if (typeof answer === 'string') return setText('detail', answer, true);
    setText('detail', sentence(describeRefusal(answer)));
    viewport.show('blocker', dotsAt([answer.at], REFUSED, 9));
  });
}
