// Planned paths, for spreadsheets and for ROS.
import { resample } from '../../plan/path.ts';
import type { Plan } from '../../plan/plan.ts';

/** The plan with poses added, so that none are over `spacing` metres apart. */
export function withSpacing<Found extends Pick<Plan, 'poses' | 'ahead'>>(plan: Found, spacing?: number): Found {
  if (spacing === undefined) return plan;
  return { ...plan, poses: resample(plan.poses, spacing), ...(plan.ahead && { ahead: resample(plan.ahead, spacing) }) };
}

/**
 * With `isNumbered`, each row begins with its query's number and status, and a query without a path has one row. The
 * columns `crouch` and `link` are there only if some pose has that mark.
 */
export function encodeCsv(plans: Plan[], isNumbered: boolean): string {
  const marks = (['crouch', 'link'] as const).filter((mark) =>
    plans.some(({ poses }) => poses.some((pose) => mark in pose)),
  );
  const columns = ['time', 'x', 'y', 'z', 'yaw', ...marks] as const;
  const rows = plans.flatMap(({ status, poses }, query) => {
    const cells = poses.map((pose) => columns.map((column) => cellOf(pose[column])).join());
    if (!isNumbered) return cells;
    const atLeastOne = cells.length ? cells : [columns.map(() => '').join()];
    return atLeastOne.map((row) => `${query},${status},${row}`);
  });
  return [`${isNumbered ? 'query,status,' : ''}${columns.join()}`, ...rows].join('\n');
}

/** Text is quoted, and what a spreadsheet would take for a formula gets an apostrophe. */
function cellOf(value: number | boolean | string | undefined): string {
  if (typeof value !== 'string') return value === undefined ? '' : `${Number(value)}`;
  return `"${value.replace(/^(?=[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
}

/** ROS 2's `nav_msgs/Path`. Stamps count from the start of the path. */
export function rosPathOf({ poses }: Plan, frame: string): object {
  const headerAt = (time: number) => {
    const nanoseconds = Math.round(time * 1e9);
    return { stamp: { sec: Math.floor(nanoseconds / 1e9), nanosec: nanoseconds % 1e9 }, frame_id: frame };
  };
  return {
    header: headerAt(0),
    poses: poses.map(({ time, x, y, z, yaw }) => ({
      header: headerAt(time),
      pose: { position: { x, y, z }, orientation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) } },
    })),
  };
}
