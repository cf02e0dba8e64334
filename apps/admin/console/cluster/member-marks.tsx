import type { VNode } from 'preact';
import type { MemberView } from '../../src/status/ring-view';
import { Badge } from '../parts/messages';

const COLOUR_COUNT = 8;
const SHORT_ID_CHARS = 8;

export interface ShownMember extends MemberView {
  readonly name: string;
  readonly colour: string;
}

/** The ring lists its members oldest first, so one that joins leaves the others their colours. */
export function shownMembers(members: readonly MemberView[]): ShownMember[] {
  return members
    .map((member, index) => ({
      ...member,
      name: member.address || shortId(member.id),
      colour: `var(--series-${index % COLOUR_COUNT})`,
    }))
    .sort((left, right) => left.name.localeCompare(right.name, 'en', { numeric: true }));
}

export function shortId(id: string): string {
  return id.slice(0, SHORT_ID_CHARS);
}

export function MemberName({ member: { name, colour } }: { member: ShownMember }): VNode {
  return (
    <span class="member-name">
      <i style={{ background: colour }} />
      {name}
    </span>
  );
}

export function MemberBadges({ member: { state, status, isServing } }: { member: MemberView }): VNode {
  const isWaitedFor = status === 'up' && !isServing && state !== 'joining';
  return (
    <span class="badges">
      <Badge tone={status === 'down' ? 'bad' : isWaitedFor ? 'warn' : 'good'}>
        {isWaitedFor ? 'not serving' : status}
      </Badge>
      {state !== 'normal' && <Badge tone="info">{state}</Badge>}
    </span>
  );
}

export function CopyProgress({ member: { name, copiedShare } }: { member: ShownMember }): VNode | null {
  if (copiedShare === null) return null;
  return (
    <span class="progress">
      <progress class="info" value={copiedShare} aria-label={`What ${name} has copied`} />
      {Math.floor(copiedShare * 100)}% copied
    </span>
  );
}
