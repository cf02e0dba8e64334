import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { AuditPage } from '../access/audit-page';
import { LoginPage } from '../access/login-page';
import { useSession } from '../access/use-session';
import type { Session } from '../api/replies';
import type { Polled } from '../api/use-polled';
import { ClusterPage } from '../cluster/cluster-page';
import { CqlPage } from '../cql/cql-page';
import { DashboardPage } from '../dashboards/dashboard-page';
import { GuardrailsPage } from '../guardrails/guardrails-page';
import { OperationsPage } from '../operations/operations-page';
import { Empty, Notice, type Tone } from '../parts/messages';
import { Page } from '../parts/page';
import { SourcePage } from '../sources/source-page';
import { SourcesPage } from '../sources/sources-page';
import { TablePage } from '../tables/table-page';
import { TablesPage } from '../tables/tables-page';
import { CLUSTER_SECTIONS, linkTo, useRoute } from './route';
import { Sidebar } from './sidebar';
import { type ShownStatus, useStatus } from './use-status';

export function App(): VNode | null {
  const control = useSession();
  if (control.phase === 'asking') return null;
  return control.phase === 'closed' ? <LoginPage {...control} /> : <Console session={control.session} />;
}

function Console({ session }: { session: Session | undefined }): VNode {
  const status = useStatus();
  const isLimited = status.value?.isLimited ?? false;
  // Which pages the role may see is not yet known.
  const isUndecided = session?.loginRequired && !session.isSuperuser && !status.value && !status.error;
  const route = useRoute(isLimited ? ['tables'] : ['dashboards', 'overview']);
  const link = linkTo(...route);
  const main = useRef<HTMLElement>(null);
  const shownLink = useRef(link);

  // As after loading a page, the keyboard and a screen reader go on from the top of what is new.
  useEffect(() => {
    if (shownLink.current === link) return;
    shownLink.current = link;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [link]);

  if (isUndecided) return <div class="loading" role="status" aria-label="Loading" />;
  return (
    <div class="app">
      <button class="skip primary" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar link={link} status={status} session={session} />
      <main ref={main} tabIndex={-1}>
        <Outage status={status} />
        {isLimited && CLUSTER_SECTIONS.includes(route[0]) ? (
          <NotPermitted />
        ) : (
          <Routed key={link} route={route} />
        )}
      </main>
    </div>
  );
}

function Routed({ route: [section, first, second] }: { route: readonly string[] }): VNode {
  if (section === 'dashboards' && first) return <DashboardPage name={first} />;
  if (section === 'cluster') return <ClusterPage />;
  if (section === 'tables') return second ? <TablePage keyspace={first} name={second} /> : <TablesPage />;
  if (section === 'sources') return first ? <SourcePage name={first} /> : <SourcesPage />;
  if (section === 'guardrails') return <GuardrailsPage />;
  if (section === 'operations') return <OperationsPage />;
  if (section === 'audit') return <AuditPage />;
  if (section === 'cql') return <CqlPage keyspace={first} table={second} />;
  return (
    <Page title="Not found">
      <Empty title="The console has no such page">
        <a href={linkTo()}>Go to the overview</a>
      </Empty>
    </Page>
  );
}

function NotPermitted(): VNode {
  return (
    <Page title="Not permitted">
      <Empty title="This page needs the DESCRIBE permission on the cluster">
        <a href={linkTo('tables')}>Go to your tables</a>
      </Empty>
    </Page>
  );
}

function Outage({ status: { value, error } }: { status: Polled<ShownStatus> }): VNode | null {
  const [tone, text] = error
    ? (['bad', `${error.message} What you see may be out of date. Trying again…`] as const)
    : (troubleIn(value) ?? []);
  if (!tone) return null;
  return (
    <div class="outage">
      <Notice tone={tone}>{text}</Notice>
    </div>
  );
}

/** The gravest. */
function troubleIn({ log, storage, catalog }: Partial<ShownStatus> = {}): [Tone, string] | undefined {
  if (log?.state === 'down')
    return ['bad', `The log cannot be reached, so nothing is written. ${log.message}`];
  if (storage?.state === 'down') return ['bad', `Some rows cannot be read. ${storage.message}`];
  if (catalog?.state === 'down')
    return [
      'warn',
      `The catalog cannot be reached, so the schema and the ring cannot change. ${catalog.message}`,
    ];
  return storage?.state === 'degraded' ? ['warn', `A replica is missing. ${storage.message}`] : undefined;
}
