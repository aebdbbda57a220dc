// A program that only plans on a saved mesh needs none of the code that builds, maps or reads scenes, which is half of the
// library. So these functions load theirs when they are first called.
import type { Warn } from '../base/errors.ts';
import type { LoadOptions } from '../io/scenes/options.ts';
import type { LoadedScene } from '../io/scenes/scene-file.ts';
import type { MapOptions, RunOptions } from '../mapping/options.ts';
import type { Robot } from '../robot/robot.ts';
import type { Engine, EngineOptions } from './engine.ts';
import type { LiveMap } from './live-map.ts';

export async function createEngine(options?: EngineOptions): Promise<Engine> {
  return (await import('./engine.ts')).createEngine(options);
}

export async function createMap(options?: MapOptions): Promise<LiveMap> {
  return (await import('./live-map.ts')).createMap(options);
}

/** Goes on with a saved map. Its robot and settings are those that it was created with. */
export async function loadMap(file: string, options?: RunOptions): Promise<LiveMap> {
  return (await import('./live-map.ts')).loadMap(file, options);
}

/** Reads one file, or several that share their axes and units, as one scene. */
export async function loadScene(files: string | readonly string[], options?: LoadOptions): Promise<LoadedScene> {
  return (await import('../io/scenes/scene-file.ts')).loadScene(files, options);
}

/**
 * A preset, or else the robot that a file describes: a URDF, a robot file in YAML or JSON, or a whole Nav2 parameter
 * file. It is named after the file unless it says otherwise. `onWarning` is told of each guess.
 */
export async function loadRobot(nameOrFile: string, options?: { onWarning?: Warn }): Promise<Robot> {
  return (await import('../io/robot-file.ts')).loadRobot(nameOrFile, options);
}
