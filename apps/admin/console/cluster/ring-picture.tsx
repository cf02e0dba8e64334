import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RingView } from '../../src/status/ring-view';
import { countOf } from '../parts/formats';
import { type Stretch, stretchesOf } from './bands';
import { CopyProgress, MemberBadges, MemberName, type ShownMember } from './member-marks';

// In a picture that reaches 100 from its centre.
const INNER = 44;
const OUTER = 89;
const TOKENS = 95;
const WIDEST_BAND = 15;
const GAP = 1.6;
/** More lines of the grid than this would blur. */
const MOST_TICKS = 128;

const KINDS: Readonly<Record<Stretch['kind'], string>> = {
  serving: 'serves',
  missing: 'does not serve',
  coming: 'is to get',
  going: 'is to hand over',
};

interface Props {
  readonly ring: RingView;
  readonly members: readonly ShownMember[];
  readonly gridSize: number;
}

/** Tokens rise clockwise from the top. A line from the centre crosses the replicas of one range. */
export function RingPicture({ ring, members, gridSize }: Props): VNode {
  const [pointedId, point] = useState<string>();
  const stretches = stretchesOf(ring.ranges);
  const bandCount = Math.max(...stretches.map(({ band }) => band)) + 1;
  const width = Math.min(WIDEST_BAND, (OUTER - INNER) / bandCount);
  const inmost = OUTER - width * bandCount;
  const servingCount = members.filter(({ isServing }) => isServing).length;
  const pointing = (id: string): object => ({
    onPointerEnter: () => point(id),
    onPointerLeave: () => point(undefined),
  });
  const racks = [...new Set(members.map(({ rack }) => rack))].sort();
  const ticks = Math.min(gridSize, MOST_TICKS);
  return (
    <div class="ring">
      <svg
        viewBox="-100 -100 200 200"
        role="img"
        aria-label={`The ring of ${countOf(members.length, 'member')}, whose ranges are listed below`}
      >
        <path class="ticks" d={Array.from({ length: ticks }, (_, line) => tick(line / ticks)).join('')} />
        {members.map(({ id, name, colour, tokens }) => (
          <g
            key={id}
            style={{ color: colour }}
            class={pointedId && pointedId !== id ? 'dimmed' : ''}
            {...pointing(id)}
          >
            {stretches
              .filter(({ memberId }) => memberId === id)
              .map(({ band, first, end, kind }) => (
                <path
                  class={`stretch ${kind}`}
                  d={sector(first / gridSize, end / gridSize, inmost + band * width, width)}
                >
                  <title>{`${name} ${KINDS[kind]} log partitions ${first}–${end - 1}`}</title>
                </path>
              ))}
            {tokens.map((token) => {
              const [cx, cy] = at(Number(token) / 2 ** 64 + 0.5, TOKENS);
              return (
                <circle cx={cx} cy={cy} r={2.2} fill="currentColor">
                  <title>{`${name} has the token ${token}`}</title>
                </circle>
              );
            })}
          </g>
        ))}
        <text class="figure" y={2}>
          {servingCount} of {members.length}
        </text>
        <text y={13}>serving</text>
      </svg>
      <div class="ring-key">
        <div class="racks">
          {racks.map((rack) => (
            <div key={rack}>
              <h3>Rack {rack}</h3>
              <ul>
                {members
                  .filter((member) => member.rack === rack)
                  .map((member) => (
                    <li key={member.id} {...pointing(member.id)}>
                      <MemberName member={member} />
                      <MemberBadges member={member} />
                      <CopyProgress member={member} />
                    </li>
                  ))}
              </ul>
            </div>
          ))}
        </div>
        <ul class="kinds">
          {Object.entries(KINDS).map(([kind, meaning]) => (
            <li key={kind}>
              <svg viewBox="0 0 14 8" aria-hidden="true">
                <path class={`stretch ${kind}`} d="M1 1h12v6H1z" />
              </svg>
              {meaning}
            </li>
          ))}
        </ul>
        <small>
          Tokens rise clockwise from the top, and a dot is a member's token. A line from the centre crosses
          the replicas of one range.
        </small>
      </div>
    </div>
  );
}

function at(turn: number, radius: number): [x: number, y: number] {
  return [radius * Math.sin(turn * 2 * Math.PI), -radius * Math.cos(turn * 2 * Math.PI)];
}

function tick(turn: number): string {
  return `M${at(turn, TOKENS - 1.5).join()}L${at(turn, TOKENS + 1.5).join()}`;
}

/** Each edge is two arcs, since one cannot draw a whole circle. */
function sector(firstTurn: number, endTurn: number, inner: number, width: number): string {
  const edge = (radius: number, isClockwise: boolean): string => {
    const inset = Math.min(GAP / 2 / (2 * Math.PI * radius), (endTurn - firstTurn) / 4);
    const turns = [firstTurn + inset, (firstTurn + endTurn) / 2, endTurn - inset];
    const [from, ...rest] = (isClockwise ? turns : turns.reverse()).map((turn) => at(turn, radius).join());
    return from + rest.map((to) => `A${radius},${radius} 0 0 ${Number(isClockwise)} ${to}`).join('');
  };
  return `M${edge(inner + width, true)}L${edge(inner + GAP, false)}z`;
}
