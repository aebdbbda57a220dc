// The tables of rosbag2's SQLite storage:
//   topics (id, name, type, serialization_format, …)
//   messages (id, topic_id, timestamp, data)
//   message_definitions (id, topic_type, encoding, encoded_message_definition, …), which Humble does not write
import type { Channel } from '../ros/decoder.ts';
import type { BagMessage } from './bag-file.ts';
import type { Database } from './sqlite.ts';

export function* readDb3(database: Database): Generator<BagMessage> {
  const topics = database.table('topics');
  const messages = database.table('messages');
  if (!topics || !messages) throw new Error('it has no tables of topics and messages, and may lack its -wal file');

  const definitions = new Map<string, string>();
  for (const { column } of database.table('message_definitions') ?? []) {
    if (column(2) === 'ros2msg') definitions.set(String(column(1)), String(column(3)));
  }
  const channels = new Map<number, Channel>();
  for (const { id, column } of topics) {
    const type = String(column(2));
    channels.set(id, {
      topic: String(column(1)),
      type,
      encoding: String(column(3)),
      definition: definitions.get(type),
    });
  }
  for (const { column } of messages) {
    const channel = channels.get(Number(column(1)));
    if (channel) yield { channel, logTime: Number(column(2)) / 1e9, read: () => column(3) as Buffer };
  }
}
