// Planned paths, for spreadsheets and for ROS.
import type { Plan } from '../../plan/planner.ts';

/** With `isNumbered`, each row begins with its query's number and status, and a query without a path has one row. */
export function encodeCsv(plans: Plan[], isNumbered: boolean): string {
  const rows = plans.flatMap(({ status, poses }, query) => {
    const cells = poses.map(({ time, x, y, z, yaw }) => [time, x, y, z, yaw].join());
    if (!isNumbered) return cells;
    const atLeastOne = cells.length ? cells : [',,,,'];
    return atLeastOne.map((row) => `${query},${status},${row}`);
  });
  return [`${isNumbered ? 'query,status,' : ''}time,x,y,z,yaw`, ...rows].join('\n');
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
