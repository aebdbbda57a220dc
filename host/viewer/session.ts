// Keeps the page in step with the server: which meshes there are, and the newest revision of the chosen one.
import type { Mesh } from 'three';
import type { Bounds } from '../scene.ts';
import type { Change, Description } from '../server/answers.ts';
import { meshUrl, request } from './api.ts';
import { byId, coalesce, element, say, squareMetres } from './dom.ts';
import { Ends } from './ends.ts';
import { slabsOf } from './figures.ts';
import { Journey } from './journey.ts';
import { Layers } from './layers.ts';
import { exampleEnds, readLink, writeLink } from './link.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import { Outlook } from './outlook.ts';
import { placeOf, RobotPanel } from './robot-panel.ts';
import { sceneryOf } from './scenery.ts';
import type { Stage } from './stage.ts';
import { download, type Subject } from './subject.ts';
import { Tip } from './tip.ts';

/** Milliseconds for which updated slabs glow. */
const GLOW = 2500;
/** Meshing a map's whole surface holds up its updates, so after each time it gets this many times as long in peace. */
const REST = 5;

export class Session {
  names: string[] = [];
  readonly #stage: Stage;
  readonly #layers: Layers;
  readonly #outlook: Outlook;
  readonly #tip: Tip;
  readonly #ends: Ends;
  readonly #journey: Journey;
  readonly #robot: RobotPanel;
  #chosen = readLink().mesh;
  #subject?: Subject;
  #scenery?: Mesh;
  /** A server that has started again counts its revisions anew. */
  #isStale = true;
  /** The slabs that have changed since the mesh was last shown, and those that glow. */
  readonly #changed = new Map<string, Bounds>();
  #glow?: { slabs: ReturnType<typeof slabsOf>; since: number };

  constructor(stage: Stage) {
    this.#stage = stage;
    this.#layers = new Layers(stage);
    this.#outlook = new Outlook(stage);
    this.#tip = new Tip(stage, this.#layers);
    this.#ends = new Ends(stage);
    this.#journey = new Journey(stage, this.#ends);
    this.#robot = new RobotPanel(stage);
    this.#ends.onChange = this.#journey.plan;
    this.#robot.onRebuilt = (name) => this.choose(name);
    this.#robot.onRival = (rival) => ((this.#journey.rival = rival), this.#journey.plan());
    byId('meshes').onchange = () => this.choose(byId('meshes').value);
    byId('show-scene').onchange = () => this.#showScenery();
    addEventListener('pointerup', () => this.#subject && writeLink({ mesh: this.#chosen, ...this.#ends.poses }));
    stage.beforeDrawing.push((now) => {
      const left = this.#glow ? Math.max(1 - (now - this.#glow.since) / GLOW, 0) : 0;
      if (this.#glow) Object.assign(this.#glow.slabs.material, { opacity: 0.3 * left, visible: left > 0 });
      return left > 0;
    });
  }

  connect(): void {
    this.#isStale = true;
    this.#refresh();
  }

  choose(name: string): void {
    this.#chosen = name;
    hideNotice(true);
    this.#refresh();
  }

  hear({ name, changed = [] }: Change): void {
    if (name === this.#chosen) for (const box of changed) this.#changed.set(`${box.min}`, box);
    this.#refresh();
  }

  readonly #refresh = coalesce(async () => {
    try {
      const all: Description[] = await (await request('v1/meshes')).json();
      const wanted = all.find(({ name }) => name === this.#chosen) ?? all[0];
      const names = all.map(({ name }) => name);
      if (`${names}` !== `${this.names}`)
        byId('meshes').replaceChildren(...names.map((value) => element('option', { value }, value)));
      this.names = names;
      if (!wanted) return this.#showNothing();
      byId('meshes').value = wanted.name;
      if (wanted.revision === this.#subject?.revision && !this.#isStale) return;
      if (wanted.name !== this.#subject?.name) showNotice('loading', `Loading ${wanted.name}…`);
      const asked = this.#chosen ?? wanted.name;
      await this.#show(await download(wanted));
      if (asked !== wanted.name) showNotice('error', `There is no mesh ${asked}`, `This is ${wanted.name}.`, true);
      this.#isStale = false;
    } catch (error) {
      showError('The mesh cannot be shown', error);
    }
  });

  async #show(subject: Subject): Promise<void> {
    const { name, mesh, live } = subject;
    const before = this.#subject;
    const isElsewhere = !before || placeOf(before.name) !== placeOf(name);
    if (isElsewhere || !live) await this.#loadScenery(subject);
    this.#setSubject(subject);
    this.#chosen = name;
    const link = readLink();
    const isLinked = !before && link.mesh === name && (link.start || link.goal);
    this.#ends.show(subject, isLinked ? link : !isElsewhere ? undefined : live ? {} : exampleEnds(mesh));
    if (isElsewhere) this.#outlook.reset();
    this.#outlook.show(subject);
    this.#journey.plan();
    if (before?.name !== name) writeLink({ mesh: name, ...this.#ends.poses });
    if (live) this.#showGrowth(isElsewhere);

    const { polygons, components, area } = mesh.summary;
    say(
      'summary',
      `${squareMetres(area.total)}, ${polygons.toLocaleString('en-US')} polygons, ${components} component${components === 1 ? '' : 's'}`,
    );
    document.title = `${name} · se2-navmesh`;
    if (polygons) hideNotice();
    else if (live) showNotice('empty', 'The robot fits nowhere yet', 'The map grows here as frames arrive.');
    else
      showNotice(
        'empty',
        'The robot fits nowhere',
        "Try a smaller robot, or check the scene's units and which way is up.",
        true,
      );
  }

  #showNothing(): void {
    this.#chosen = undefined;
    this.#setSubject(undefined);
    this.#ends.show(undefined);
    this.#journey.plan();
    this.#stage.show('scene');
    byId('tools').hidden = true;
    showNotice('empty', 'There is no mesh yet', 'Drop a scene or a .se2nav file here, or press Open.');
  }

  #setSubject(subject?: Subject): void {
    this.#subject = this.#tip.subject = this.#journey.subject = subject;
    this.#layers.show(subject);
    this.#robot.show(subject);
    byId('panels').hidden = !subject;
    byId('live').hidden = !subject?.live;
    byId('show-scene').disabled = !subject?.hasScene;
  }

  #showGrowth(hasScenery: boolean): void {
    const boxes = [...this.#changed.values()];
    this.#changed.clear();
    say('live', `Live: ${boxes.length} slab${boxes.length === 1 ? '' : 's'} updated`);
    if (boxes.length) {
      this.#glow = { slabs: slabsOf(boxes, this.#stage.cut), since: performance.now() };
      this.#stage.show('slabs', this.#glow.slabs);
    }
    if (!hasScenery) this.#followSurface();
  }

  readonly #followSurface = coalesce(async () => {
    const [subject, began] = [this.#subject, performance.now()];
    if (!subject?.live) return;
    await this.#loadScenery(subject, () => subject.name === this.#subject?.name).catch((error) =>
      showError('The surface cannot be shown', error),
    );
    if (this.#subject) this.#outlook.show(this.#subject);
    await new Promise((resolve) => setTimeout(resolve, REST * (performance.now() - began)));
  });

  async #loadScenery({ name, hasScene }: Subject, isWanted = () => true): Promise<void> {
    const glb = hasScene && (await (await request(meshUrl(name, '/scene'))).arrayBuffer());
    const scenery = glb ? await sceneryOf(glb, this.#stage.cut) : undefined;
    if (!isWanted()) return;
    this.#stage.show('scene', (this.#scenery = scenery));
    this.#showScenery();
  }

  #showScenery(): void {
    if (this.#scenery) this.#scenery.visible = byId('show-scene').checked;
    this.#stage.redraw();
  }
}
