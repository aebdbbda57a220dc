// What is under the pointer: the headings at which the robot fits, or why it does not.
import { Mesh, MeshBasicMaterial, SphereGeometry } from 'three';
import { CAUSES, type Refusal } from '../audit/refusal.ts';
import type { Goal, Pose } from '../base/pose.ts';
import { describeChannels } from '../navmesh/channels.ts';
import { RESTRICTED, SAFE } from '../navmesh/colours.ts';
import { meshUrl, post } from './client.ts';
import { byId, coalesce, setText } from './dom.ts';
import { drawRose } from './heading-rose.ts';
import type { Layers } from './layers.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { sentence } from './notice.ts';
import { bodyOf, placeAt } from './overlays.ts';
import type { Viewport } from './viewport.ts';

const REFUSED = 0xb3261e;
/** Pixels from the pointer to the card. */
const OFFSET = 22;

export class Tooltip {
  loaded?: LoadedMesh;
  readonly #viewport: Viewport;
  readonly #layers: Layers;
  /** The refused spot that the pointer is on. */
  #refused?: Goal;

  constructor(viewport: Viewport, layers: Layers) {
    this.#viewport = viewport;
    this.#layers = layers;
    viewport.canvas.addEventListener('pointermove', (event) => (event.buttons ? this.#hide() : this.#show(event)));
    for (const type of ['pointerleave', 'wheel']) viewport.canvas.addEventListener(type, () => this.#hide());
  }

  #hide(): void {
    if (byId('tip').hidden) return;
    byId('tip').hidden = true;
    this.#refused = undefined;
    for (const slot of ['preview', 'blocker']) this.#viewport.show(slot);
  }

  #show(event: PointerEvent): void {
    const viewport = this.#viewport;
    const hit = this.loaded && viewport.pick(event);
    if (!hit) return this.#hide();
    const { mesh, hasScene } = this.loaded!;
    const { channels, z } = mesh.probe(hit.point);
    const spot = { x: hit.point.x, y: hit.point.y, z: z ?? hit.point.z, yaw: this.#layers.yaw };
    const fits = spot.yaw === undefined ? z !== null : mesh.isValid(spot as Pose);
    const total = mesh.settings.channels;
    const isSafe = channels.length === total;

    const colour = isSafe ? SAFE : RESTRICTED;
    drawRose(byId('rose'), total, viewport.bearing, (channel) => (channels.includes(channel) ? colour : undefined));
    if (fits) setText('verdict', isSafe ? 'Safe' : 'Restricted');
    else setText('verdict', z === null ? 'Refused' : 'Refused at this heading', true);
    setText('place', [spot.x, spot.y, spot.z].map((value) => value.toFixed(2)).join(', '));
    if (fits)
      setText(
        'detail',
        isSafe ? 'The robot can turn freely.' : describeChannels(channels, total).replaceAll(', ', '\n'),
      );
    else if (!hasScene) setText('detail', 'Open the scene too, to learn why.');
    else if (!this.#refused) setText('detail', '…');
    this.#refused = fits || !hasScene ? undefined : spot;
    if (this.#refused) this.#explain();
    else viewport.show('blocker');
    const preview = () => placeAt(bodyOf(mesh.robot, 0.01, fits ? 0x1f2733 : REFUSED, 0.25), spot as Pose);
    viewport.show('preview', spot.yaw === undefined ? undefined : preview());

    this.#moveBeside(event);
  }

  /** Puts the card below and to the right of the pointer, or on the other side where it would not fit. */
  #moveBeside({ offsetX, offsetY }: PointerEvent): void {
    const { canvas } = this.#viewport;
    const card = byId('tip');
    card.hidden = false;
    const beside = (at: number, size: number, room: number) =>
      `${Math.max(at + OFFSET + size > room ? at - OFFSET - size : at + OFFSET, 0)}px`;
    card.style.left = beside(offsetX, card.offsetWidth, canvas.clientWidth);
    card.style.top = beside(offsetY, card.offsetHeight, canvas.clientHeight);
  }

  readonly #explain = coalesce(async () => {
    const spot = this.#refused;
    if (!spot || !this.loaded) return;
    const answer = await post<{ refusal: Refusal | null }[]>(meshUrl(this.loaded.name, '/probe'), {
      points: [spot],
      explain: true,
    }).then(([{ refusal }]) => refusal, sentence);
    if (spot !== this.#refused || !answer) return;
    if (typeof answer === 'string') return setText('detail', answer, true);
    setText('detail', sentence(CAUSES[answer.cause]));
    const mark = new Mesh(
      new SphereGeometry(0.06),
      new MeshBasicMaterial({ color: REFUSED, transparent: true, depthTest: false }),
    );
    mark.position.copy(answer.at);
    mark.renderOrder = 9;
    this.#viewport.show('blocker', mark);
  });
}
