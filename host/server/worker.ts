// A server's slow work, on a thread of its own.
import { type BuildOptions, createEngine, type Engine, type EngineOptions } from '../api/engine.ts';
import { type Explainer, explainerFor } from '../api/explain.ts';
import type { BuiltWith } from '../api/mesh.ts';
import { encodePreview } from '../api/preview-format.ts';
import type { ScenePart } from '../api/protocol.ts';
import { checkCloud } from '../base/cloud.ts';
import { NavMeshError } from '../base/errors.ts';
import type { RefusedSpot } from '../audit/refusal.ts';
import { type Scene, shareScene } from '../base/scene.ts';
import type { LoadOptions } from '../io/scenes/options.ts';
import { sceneFrom } from '../io/scenes/scene-file.ts';
import { surfaceOf } from '../mapping/surface/surface.ts';
import { answer } from '../pipeline/workers/thread.ts';
import { previewOfPoints } from './preview/points.ts';
import { withoutPath } from './upload.ts';

export type Requests = ReturnType<typeof serve>;

function serve() {
  let engine: Engine | undefined;
  let explainer: Explainer;
  return {
    async open(options: EngineOptions) {
      engine = await createEngine(options);
      return engine.backend;
    },
    async read(file: string, options: LoadOptions) {
      const loaded = await sceneFrom([file], { ...options, colours: true }, 'upload');
      return { scene: shareScene(loaded), notes: loaded.notes.map((note) => withoutPath(note, file)) };
    },
    /** Stops between two batches once `stop[0]` is set. */
    async build(scene: Scene, options: BuildOptions, stop: Int32Array) {
      const onProgress = () => {
        if (Atomics.load(stop, 0)) throw new NavMeshError('closed', 'the build was stopped');
      };
      onProgress();
      const warnings: string[] = [];
      const mesh = await engine!.buildPolygons(scene, {
        ...options,
        onProgress,
        onWarning: (line) => warnings.push(line),
      });
      return { bytes: mesh.toBytes(), backend: engine!.backend, warnings };
    },
    async index(scene: Scene, mesh: BuiltWith) {
      explainer = await explainerFor(scene, mesh);
    },
    /** In the scene that was last indexed. */
    async explain(spots: RefusedSpot[]) {
      const refusals = [];
      for (const spot of spots) refusals.push(await explainer(spot));
      return refusals;
    },
    async toGlb(scene: Scene) {
      const { encodeGlb } = await import('../io/exports/glb.ts');
      const { positions, indices } = surfaceOf(scene);
      return encodeGlb('scene', { positions, indices }, 'y');
    },
    /** `whole` is the scene's triangles and its surface together. */
    async preview(scene: Scene, part: ScenePart | 'whole') {
      if (part === 'points') return encodePreview(previewOfPoints(checkCloud(scene.cloud!)));
      const { previewOfTriangles } = await import('./preview/triangles.ts');
      if (part === 'triangles') return encodePreview(await previewOfTriangles(scene));
      const shown = part === 'whole' ? scene : { positions: [], indices: [], cloud: scene.cloud };
      return encodePreview(await previewOfTriangles(surfaceOf(shown)));
    },
    close: () => engine?.close(),
  };
}

answer(serve());
