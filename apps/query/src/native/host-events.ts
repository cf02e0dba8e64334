import type { HostChange } from '@varve/protocol';
import type { Host } from '@varve/system';

/** What drivers are told of the way from one list of peers to another. They know a host by its address. */
export function hostEventsBetween(before: readonly Host[], after: readonly Host[]): HostChange[] {
  const keyOf = ({ id, address, cqlPort }: Host): string => `${id} ${address} ${cqlPort}`;
  const gone = new Map(before.map((host) => [keyOf(host), host]));
  const events: HostChange[] = [];
  for (const host of after) {
    const earlier = gone.get(keyOf(host));
    gone.delete(keyOf(host));
    if (!earlier) events.push(eventOf('NEW_NODE', host));
    else if (earlier.tokens.join() !== host.tokens.join()) events.push(eventOf('MOVED_NODE', host));
    if (host.isUp !== (earlier?.isUp ?? false)) events.push(eventOf(host.isUp ? 'UP' : 'DOWN', host));
  }
  return [...[...gone.values()].map((host) => eventOf('REMOVED_NODE', host)), ...events];
}

function eventOf(change: HostChange['change'], { address, cqlPort }: Host): HostChange {
  return { change, address, port: cqlPort };
}
