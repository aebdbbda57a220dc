// The start and the goal: set with the pointer, typed, or taken from the address.
import { poseText } from '../../base/command-words.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import { byId, setText } from '../dom.ts';
import { isNewSite, type LoadedMesh } from '../loaded-mesh.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { PoseMarker } from '../tools/pose-marker.ts';
import type { Tool } from '../tools/toolbox.ts';
import { fieldText, typedPose } from '../tools/typed-poses.ts';
import { GOAL, START } from '../view/palette.ts';

const ENDPOINTS = ['start', 'goal'] as const;
type Endpoint = (typeof ENDPOINTS)[number];

const ADDRESS_KEYS = { start: 'from', goal: 'to' };

export class Endpoints {
  onChange = () => {};
  readonly #page: Page;
  readonly #markers: Record<Endpoint, PoseMarker>;
  readonly #tools = { start: this.#toolFor('start'), goal: this.#toolFor('goal') };

  constructor(page: Page) {
    this.#page = page;
    const markerOf = (id: Endpoint, colour: number) =>
      new PoseMarker(page, { id, letter: id[0].toUpperCase(), name: `the ${id}`, colour });
    this.#markers = { start: markerOf('start', START), goal: markerOf('goal', GOAL) };
    for (const endpoint of ENDPOINTS) {
      page.toolbox.add(this.#tools[endpoint]);
      this.#markers[endpoint].onChange = () => this.#set(endpoint, this.#markers[endpoint].pose);
      byId(`${endpoint}-text`).onchange = () => reportTo('pose-note', this.#read(endpoint));
    }
    page.shown.subscribe((loaded, before) => {
      if (isNewSite(loaded, before)) return this.#begin(loaded);
      // The footprints are those of the robot.
      for (const marker of Object.values(this.#markers)) marker.pose &&= { ...marker.pose };
    });
  }

  get start(): Pose | undefined {
    return this.#markers.start.pose as Pose | undefined;
  }

  get goal(): Goal | undefined {
    return this.#markers.goal.pose;
  }

  /** A tour has stops in its place. */
  clearGoal(): void {
    if (this.goal) this.#set('goal', undefined);
  }

  async #begin(loaded?: LoadedMesh): Promise<void> {
    const { address, thread, shown } = this.#page;
    for (const endpoint of ENDPOINTS) this.#set(endpoint, loaded && address.poses(ADDRESS_KEYS[endpoint])[0]);
    const isUnset = () => !this.start && !this.goal && !address.get('stop');
    const storey = loaded?.storeys.find(({ isMain }) => isMain);
    if (!storey || loaded?.live || !isUnset()) return;
    const example = await thread.ask('exampleEndpoints', storey.bottom, Math.min(storey.top, storey.cut));
    if (shown.value !== loaded || !isUnset()) return;
    for (const endpoint of ENDPOINTS) this.#set(endpoint, example[endpoint]);
  }

  #toolFor(endpoint: Endpoint): Tool {
    return {
      button: `set-${endpoint}`,
      key: endpoint[0],
      hint: () => `Press where the ${endpoint} is, and drag the way it faces. Esc cancels.`,
      press: (pixel) => {
        const marker = this.#markers[endpoint];
        if (!marker.moveTo(pixel)) return;
        const isGoalNext = !this.goal && !this.#page.address.get('stop');
        this.#page.toolbox.arm(isGoalNext ? this.#tools.goal : undefined);
        return { move: (moved) => marker.turnTo(moved) };
      },
    };
  }

  async #read(endpoint: Endpoint): Promise<void> {
    const text = byId(`${endpoint}-text`).value.trim();
    this.#set(endpoint, text ? await typedPose(this.#page, `the ${endpoint}`, text) : undefined);
  }

  /** A start always has a heading. */
  #set(endpoint: Endpoint, given?: Goal): void {
    const pose = given && endpoint === 'start' ? { ...given, yaw: given.yaw ?? this.start?.yaw ?? 0 } : given;
    this.#markers[endpoint].pose = pose;
    byId(`${endpoint}-text`).value = fieldText(pose);
    setText('pose-note', '');
    this.#page.address.set(ADDRESS_KEYS[endpoint], pose && poseText(pose));
    this.onChange();
  }
}
