import { Grid, MIN_TOKEN } from '@varve/ring';
import { hostsOf, knownByAddress, type QueryNode } from '.';

const members = [
  { id: 'a', rack: 'left', tokens: [1, 4] },
  { id: 'b', rack: 'right', tokens: [2] },
];
const ring = { identity: 'lake 1', grid: new Grid(4), members };
const node = (last: number, memberId?: string, others: Partial<QueryNode> = {}): QueryNode => ({
  memberId,
  rack: 'own',
  address: `192.0.2.${last}`,
  cqlPort: 9042,
  peerPort: 7100,
  isUp: true,
  ...others,
});

it('shows members with their racks and tokens, down or up, but no other storage node than itself', () => {
  const hosts = hostsOf(
    node(1, 'joining'),
    [node(2, 'a'), node(3, 'b', { isUp: false }), node(4, 'gone')],
    ring,
  );
  expect(hosts).toMatchObject([
    { id: 'joining', tokens: [expect.any(BigInt)] },
    { id: 'a', rack: 'left', tokens: [-(2n ** 62n) - 1n, 2n ** 63n - 1n] },
    { id: 'b', rack: 'right', tokens: [-1n] },
  ]);
});

it('gives query nodes beside members a token each that takes next to nothing, the same from any node', () => {
  const [, first, second] = hostsOf(node(1, 'a'), [node(2), node(3)], ring);
  expect(first.rack).toBe('left');
  expect(first.tokens).not.toEqual(second.tokens);
  for (const { tokens } of [first, second])
    expect(tokens.map((token) => Number(token - MIN_TOKEN) / 2 ** 64)).toEqual([expect.closeTo(0, 6)]);
  expect(hostsOf(node(2, undefined, { peerPort: 1 }), [node(1, 'a')], ring)[0]).toMatchObject({
    id: first.id,
    tokens: first.tokens,
  });
});

it('shares the ring out among query nodes where no member serves drivers', () => {
  const hosts = hostsOf(node(1), [node(2), node(3)], ring);
  const stops = hosts
    .flatMap(({ id, tokens }) => tokens.map((token) => ({ id, place: Number(token - MIN_TOKEN) / 2 ** 64 })))
    .sort((left, right) => left.place - right.place);
  for (const host of hosts) {
    const share = stops.reduce(
      (sum, { id, place }, at) => sum + (id === host.id ? (place - stops.at(at - 1)!.place + 1) % 1 : 0),
      0,
    );
    expect(Math.abs(share - 1 / 3)).toBeLessThan(0.1);
  }
});

it('leaves out an earlier run of a node', () => {
  const earlier = [
    node(1, undefined, { isUp: false }),
    node(2, undefined, { isUp: false, cqlPort: 1 }),
    node(9, 'a', { isUp: false }),
  ];
  const hosts = hostsOf(node(1), [...earlier, node(2), node(3, 'a')], ring);
  expect(hosts.map(({ address, isUp }) => [address, isUp])).toEqual(
    [1, 2, 3].map((last) => [`192.0.2.${last}`, true]),
  );
});

it('keeps for system.peers one host at each other address', () => {
  const beside = (last: number) => node(last, undefined, { cqlPort: 9043, peerPort: 7101 });
  const [self, ...peers] = hostsOf(node(1), [beside(1), beside(2), node(2), beside(3)], ring);
  expect(peers).toHaveLength(4);
  expect(knownByAddress(self, peers)).toMatchObject([node(2), beside(3)]);
});
