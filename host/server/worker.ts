// A server's slow work, on a thread of its own.
import type { Explainer } from '../audit/explainer.ts';
import { type BuildOptions, createEngine, type Engine, type EngineOptions } from '../engine.ts';
import { NavMeshError } from '../errors.ts';
import { type LoadOptions, sceneFrom } from '../io/scene-file.ts';
import type { Goal } from '../pose.ts';
import type { Robot } from '../robot/robot.ts';
import { type Scene, shareScene } from '../scene.ts';
import type { Settings } from '../settings.ts';
import { answer } from '../thread.ts';

export type Requests = ReturnType<typeof serve>;

/** What a mesh was built from. */
export interface Source {
  scene: Scene;
  robot: Robot;
  settings: Settings;
}

function serve() {
  let engine: Engine | undefined;
  let explainer: Explainer;
  return {
    async open(options: EngineOptions) {
      engine = await createEngine(options);
      return engine.backend;
    },
    read: async (file: string, options: LoadOptions) => shareScene(await sceneFrom([file], options, 'upload')),
    /** Stops between two batches once `stop[0]` is set. */
    async build(scene: Scene, options: BuildOptions, stop: Int32Array) {
      const onProgress = () => {
        if (Atomics.load(stop, 0)) throw new NavMeshError('closed', 'the build was stopped');
      };
      onProgress();
      return { bytes: (await engine!.build(scene, { ...options, onProgress })).toBytes(), backend: engine!.backend };
    },
    async study({ scene, robot, settings }: Source) {
      explainer = new (await import('../audit/explainer.ts')).Explainer(scene, robot, settings);
    },
    /** In the scene that was last studied. */
    explain: (spots: Goal[]) => spots.map((spot) => explainer.refusalAt(spot)),
    toGlb: async (scene: Scene) => (await import('../export/glb.ts')).encodeGlb('scene', scene, 'y'),
    close: () => engine?.close(),
  };
}

answer(serve());
