// Poses in text fields, in the forms that the commands take.
import { poseText } from '../../base/command-words.ts';
import type { Goal } from '../../base/pose.ts';
import { poseFrom } from '../../base/typed-pose.ts';
import type { Page } from '../page.ts';
import { toCentimetres } from './rounding.ts';

export function fieldText(pose?: Goal): string {
  return pose ? poseText(pose).replaceAll(',', ', ') : '';
}

/** Without a z, it stands on the ground that is nearest to the floor being looked at. `name` is for messages. */
export async function typedPose({ thread, viewport }: Page, name: string, text: string): Promise<Goal> {
  const { z, ...pose } = poseFrom(name, text);
  if (z !== undefined) return { ...pose, z };
  const { floor } = viewport;
  const [nearest = floor] = (await thread.ask('heightsAt', pose)).sort(
    (a, b) => Math.abs(a - floor) - Math.abs(b - floor),
  );
  return { ...pose, z: toCentimetres(nearest) };
}
