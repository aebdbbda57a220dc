// What is under the pointer: the headings at which the robot fits, or why it does not.
import { Mesh, MeshBasicMaterial, SphereGeometry } from 'three';
import { CAUSES, type Refusal } from '../audit/refusal.ts';
import { describeChannels } from '../navmesh/channels.ts';
import { RESTRICTED, SAFE } from '../navmesh/colours.ts';
import type { Goal, Pose } from '../pose.ts';
import { meshUrl, post } from './api.ts';
import { byId, coalesce, say } from './dom.ts';
import { bodyOf, standAt } from './figures.ts';
import type { Layers } from './layers.ts';
import { sentence } from './notice.ts';
import { drawRose } from './rose.ts';
import type { Stage } from './stage.ts';
import type { Subject } from './subject.ts';

const REFUSED = 0xb3261e;
/** Pixels from the pointer to the card. */
const OFFSET = 22;

export class Tip {
  subject?: Subject;
  readonly #stage: Stage;
  readonly #layers: Layers;
  /** The refused spot that the pointer is on. */
  #refused?: Goal;

  constructor(stage: Stage, layers: Layers) {
    this.#stage = stage;
    this.#layers = layers;
    stage.canvas.addEventListener('pointermove', (event) => (event.buttons ? this.#hide() : this.#show(event)));
    for (const type of ['pointerleave', 'wheel']) stage.canvas.addEventListener(type, () => this.#hide());
  }

  #hide(): void {
    if (byId('tip').hidden) return;
    byId('tip').hidden = true;
    this.#refused = undefined;
    for (const slot of ['ghost', 'blocker']) this.#stage.show(slot);
  }

  #show(event: PointerEvent): void {
    const stage = this.#stage;
    const hit = this.subject && stage.pick(event);
    if (!hit) return this.#hide();
    const { mesh, hasScene } = this.subject!;
    const { channels, z } = mesh.probe(hit.point);
    const spot = { x: hit.point.x, y: hit.point.y, z: z ?? hit.point.z, yaw: this.#layers.yaw };
    const fits = spot.yaw === undefined ? z !== null : mesh.isValid(spot as Pose);
    const total = mesh.settings.channels;
    const isSafe = channels.length === total;

    drawRose(byId('rose'), total, stage.bearing, (channel) =>
      channels.includes(channel) ? (isSafe ? SAFE : RESTRICTED) : undefined,
    );
    say('verdict', fits ? (isSafe ? 'Safe' : 'Restricted') : z === null ? 'Refused' : 'Refused at this heading', !fits);
    say('place', [spot.x, spot.y, spot.z].map((value) => value.toFixed(2)).join(', '));
    if (fits)
      say('detail', isSafe ? 'The robot can turn freely.' : describeChannels(channels, total).replaceAll(', ', '\n'));
    else if (!hasScene) say('detail', 'Open the scene too, to learn why.');
    else if (!this.#refused) say('detail', '…');
    this.#refused = fits || !hasScene ? undefined : spot;
    if (this.#refused) this.#explain();
    else stage.show('blocker');
    const ghost = () => standAt(bodyOf(mesh.robot, 0.01, fits ? 0x1f2733 : REFUSED, 0.25), spot as Pose);
    stage.show('ghost', spot.yaw === undefined ? undefined : ghost());

    const tip = byId('tip');
    tip.hidden = false;
    const beside = (at: number, size: number, room: number) =>
      `${Math.max(at + OFFSET + size > room ? at - OFFSET - size : at + OFFSET, 0)}px`;
    tip.style.left = beside(event.offsetX, tip.offsetWidth, stage.canvas.clientWidth);
    tip.style.top = beside(event.offsetY, tip.offsetHeight, stage.canvas.clientHeight);
  }

  readonly #explain = coalesce(async () => {
    const spot = this.#refused;
    if (!spot || !this.subject) return;
    const answer = await post<{ refusal: Refusal | null }[]>(meshUrl(this.subject.name, '/probe'), {
      points: [spot],
      explain: true,
    }).then(([{ refusal }]) => refusal, sentence);
    if (spot !== this.#refused || !answer) return;
    if (typeof answer === 'string') return say('detail', answer, true);
    say('detail', sentence(CAUSES[answer.cause]));
    const mark = new Mesh(
      new SphereGeometry(0.06),
      new MeshBasicMaterial({ color: REFUSED, transparent: true, depthTest: false }),
    );
    mark.position.copy(answer.at);
    mark.renderOrder = 9;
    this.#stage.show('blocker', mark);
  });
}
