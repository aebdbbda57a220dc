// Measures between two points, seen from above. An end near a wall goes onto it, so a door's width comes out exact.
import { Group, Ray, Vector3 } from 'three';
import type { Point } from '../../base/pose.ts';
import { byId, setText } from '../dom.ts';
import { isNewSite } from '../loaded-mesh.ts';
import type { Page } from '../page.ts';
import { dotsAt, lineThrough } from '../view/overlays.ts';
import { INK } from '../view/palette.ts';
import type { Pixel } from '../view/viewport.ts';

/** In pixels: how far an end moves to get onto a wall, and the least that counts as a drag. */
const SNAP = 10;
const LEAST_DRAG = 6;
/** Walls are looked for this many metres above the ground, which clears sills and skirting. */
const BEAM_HEIGHT = 0.3;
/** A rise of fewer metres is not mentioned. */
const LEAST_RISE = 0.05;

export class Ruler {
  readonly #page: Page;
  /** Where the first press was, until the second. */
  #anchor?: Point;
  #ends?: Point[];

  constructor(page: Page) {
    this.#page = page;
    const { address, toolbox, viewport, shown } = page;
    toolbox.add({
      button: 'measure',
      key: 'm',
      hint: () =>
        `Press at ${this.#anchor ? 'the other' : 'one'} end. Near a wall, an end goes onto it. Esc puts the ruler away.`,
      press: (pixel) => this.#press(pixel),
      hover: (pixel) => this.#stretchTo(pixel),
      end: () => {
        this.#anchor = undefined;
        this.#show(undefined);
      },
    });
    shown.subscribe((loaded, before) => {
      if (!isNewSite(loaded, before)) return;
      const numbers = loaded && address.numbers('ruler', 6);
      this.#anchor = undefined;
      this.#show(numbers && [0, 3].map((offset) => new Vector3().fromArray(numbers, offset)));
    });
    viewport.beforeDrawing.push(() => {
      const at = this.#ends && viewport.project(new Vector3().copy(this.#ends[0]).lerp(this.#ends[1], 0.5));
      byId('distance').hidden = !at;
      if (at) Object.assign(byId('distance').style, { left: `${at.x}px`, top: `${at.y}px` });
    });
  }

  #press(pixel: Pixel) {
    let isLast = Boolean(this.#anchor);
    this.#anchor ??= this.#pointAt(pixel);
    this.#stretchTo(pixel);
    const move = (moved: Pixel) => {
      isLast ||= Math.hypot(moved.x - pixel.x, moved.y - pixel.y) > LEAST_DRAG;
      this.#stretchTo(moved);
    };
    const release = () => {
      if (isLast) this.#anchor = undefined;
    };
    return { move, release };
  }

  /** A press on a wall means the foot of that wall. */
  #pointAt(pixel: Pixel): Point | undefined {
    const { viewport } = this.#page;
    const hit = viewport.pick(pixel);
    if (!hit) return viewport.pointAt(pixel, viewport.floor);
    return hit.kind === 'level' ? hit.point : { x: hit.point.x, y: hit.point.y, z: viewport.floor };
  }

  #stretchTo(pixel: Pixel): void {
    const from = this.#anchor;
    const to = from && this.#pointAt(pixel);
    if (to) this.#show([this.#ontoWall(from, to), this.#ontoWall(to, from)]);
  }

  /** Looks along the ruler, from just before an end to just past it. */
  #ontoWall(end: Point, other: Point): Point {
    const { viewport } = this.#page;
    const middle = new Vector3()
      .copy(end)
      .lerp(other, 0.5)
      .setZ(Math.min(end.z, other.z) + BEAM_HEIGHT);
    const outward = new Vector3(end.x - middle.x, end.y - middle.y, 0);
    const half = outward.length();
    if (!half) return end;
    const reach = SNAP * viewport.camera.metresPerPixel();
    const hit = viewport.cast(new Ray(middle, outward.normalize()), Math.max(half - reach, 0), half + reach);
    return hit && hit.kind !== 'level' ? { x: hit.point.x, y: hit.point.y, z: middle.z - BEAM_HEIGHT } : end;
  }

  #show(ends?: Point[]): void {
    const { address, viewport } = this.#page;
    this.#ends = ends;
    address.setNumbers(
      'ruler',
      ends?.flatMap(({ x, y, z }) => [x, y, z]),
    );
    viewport.show('ruler', ends && new Group().add(lineThrough(ends, INK, 2, viewport.cut), dotsAt(ends, INK, 7)));
    if (!ends) return;
    const [from, to] = ends;
    const rise = Math.abs(to.z - from.z);
    const across = `${Math.hypot(to.x - from.x, to.y - from.y).toFixed(2)} m`;
    setText('distance', rise < LEAST_RISE ? across : `${across}, and ${rise.toFixed(2)} m in height`);
  }
}
