// Links: ways between two poses that are not walked, such as a lift or an automatic door.
import { NavMeshError } from '../base/errors.ts';
import { checkPose, type Pose } from '../base/pose.ts';
import { checkChoice, checkEach, checkKeys, checkNumber, show } from '../base/validate.ts';

export interface Link {
  /** The name by which paths report it and queries close it. Links that share one, as a lift's may, close together. */
  id: string;
  from: Pose;
  to: Pose;
  /** The seconds from one end to the other, waiting included. */
  time: number;
  /** Whether it can be taken only from `from` to `to`. */
  oneWay?: boolean;
}

const TIME = { min: 0, max: 1e6, unit: 'seconds' };

export function checkLinks(links: readonly Link[]): Link[] {
  return checkEach('links', links, checkLink);
}

export function checkLink(link: Link): Link {
  checkKeys('bad-setting', 'the link', link, ['id', 'from', 'to', 'time', 'oneWay']);
  if (typeof link.id !== 'string' || !link.id)
    throw new NavMeshError('bad-setting', `id is ${show(link.id)}; give a name, such as "lift"`);
  const end = (name: 'from' | 'to'): Pose => {
    checkPose(name, link[name], 'bad-setting');
    const { x, y, z, yaw } = link[name];
    return { x, y, z, yaw };
  };
  return {
    id: link.id,
    from: end('from'),
    to: end('to'),
    time: checkNumber('bad-setting', 'time', link.time, TIME),
    oneWay: checkChoice('bad-setting', 'oneWay', link.oneWay ?? false, [true, false]),
  };
}
