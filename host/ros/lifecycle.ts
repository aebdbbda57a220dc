// The states of a managed ROS 2 node, and the bond by which Nav2's lifecycle manager knows that it lives.
import { randomUUID } from 'node:crypto';
import type { Connection } from './connection.ts';
import { headerOf } from './messages.ts';

/** With their ids in `lifecycle_msgs/State`. */
const STATES = { unconfigured: 1, inactive: 2, active: 3, finalized: 4 };
type State = keyof typeof STATES;

/** With their ids in `lifecycle_msgs/Transition`. */
const TRANSITIONS: { id: number; label: string; from: State; to: State }[] = [
  { id: 1, label: 'configure', from: 'unconfigured', to: 'inactive' },
  { id: 2, label: 'cleanup', from: 'inactive', to: 'unconfigured' },
  { id: 3, label: 'activate', from: 'inactive', to: 'active' },
  { id: 4, label: 'deactivate', from: 'active', to: 'inactive' },
  { id: 5, label: 'shutdown', from: 'unconfigured', to: 'finalized' },
  { id: 6, label: 'shutdown', from: 'inactive', to: 'finalized' },
  { id: 7, label: 'shutdown', from: 'active', to: 'finalized' },
];

/** In seconds, as Nav2's own servers have them. The bridge keeps the period. */
const HEARTBEAT = { heartbeat_timeout: 4, heartbeat_period: 0.1 };

/** Returns a way to ask whether the node is active. */
export async function serveLifecycle(connection: Connection): Promise<() => boolean> {
  let state: State = 'unconfigured';
  let instance = '';
  const bond = await connection.advertise('bond', 'bond/msg/Status', { depth: 5 });
  const setBond = (active: boolean) => {
    if (active) instance = randomUUID();
    const id = connection.info.name.split('/').at(-1);
    const status = { header: headerOf('', connection.now()), id, instance_id: instance, active, ...HEARTBEAT };
    bond.publish(status, { isRepeated: active });
  };

  await connection.serve('~/get_state', 'lifecycle_msgs/srv/GetState', () => ({
    fields: { current_state: { id: STATES[state], label: state } },
  }));
  await connection.serve(
    '~/change_state',
    'lifecycle_msgs/srv/ChangeState',
    ({ transition }: { transition: { id: number; label: string } }) => {
      const isAsked = ({ id, label }: typeof transition) =>
        transition.label ? label === transition.label : id === transition.id;
      const found = TRANSITIONS.find((each) => each.from === state && isAsked(each));
      if (found?.from === 'active' || found?.to === 'active') setBond(found.to === 'active');
      state = found?.to ?? state;
      return { fields: { success: found !== undefined } };
    },
  );
  return () => state === 'active';
}
