import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DashboardSummary } from '../../src/console/dashboard-views';
import { Account } from '../access/account';
import type { Session } from '../api/replies';
import { read } from '../api/request';
import { type Load, type Polled, usePolled } from '../api/use-polled';
import { Choice } from '../parts/choice';
import { Icon, type IconName, isIconName } from '../parts/icon';
import { CLUSTER_SECTIONS, linkTo } from './route';
import { applyTheme, savedTheme, saveTheme, THEMES } from './theme';
import type { ShownStatus } from './use-status';

const PAGES = [
  ['cluster', 'ring', 'Cluster ring'],
  ['tables', 'tables', 'Tables'],
  ['sources', 'sources', 'Sources'],
  ['guardrails', 'sliders', 'Guardrail editor'],
  ['operations', 'operations', 'Operations'],
  ['cql', 'cql', 'CQL'],
] as const;

const loadOnce: Load<DashboardSummary[]> = (path, known) => (known ? Promise.resolve(known) : read(path));

interface Props {
  readonly link: string;
  readonly status: Polled<ShownStatus>;
  readonly session: Session | undefined;
}

export function Sidebar({ link, status, session }: Props): VNode {
  const isLimited = status.value?.isLimited ?? false;
  const dashboards = usePolled('dashboards', loadOnce).value ?? [];
  const pages = PAGES.filter(([name]) => !isLimited || !CLUSTER_SECTIONS.includes(name));
  const item = (href: string, icon: IconName, title: string): VNode => (
    <li key={href}>
      <a href={href} aria-current={`${link}/`.startsWith(`${href}/`) ? 'page' : undefined}>
        <Icon name={icon} />
        {title}
      </a>
    </li>
  );
  return (
    <header class="sidebar">
      <a class="brand" href={linkTo()}>
        <img src="console/icon.svg" alt="" width={26} height={26} />
        Varve
      </a>
      <nav aria-label="Pages">
        {!isLimited && (
          <>
            <p id="monitor">Monitor</p>
            <ul aria-labelledby="monitor">
              {dashboards.map(({ name, title }) =>
                item(linkTo('dashboards', name), isIconName(name) ? name : 'overview', title),
              )}
            </ul>
          </>
        )}
        <p id="manage">Manage</p>
        <ul aria-labelledby="manage">
          {pages.map(([name, icon, title]) => item(linkTo(name), icon, title))}
          {session?.loginRequired && item(linkTo('audit'), 'audit', 'Audit')}
          {item('docs', 'book', 'API reference')}
        </ul>
      </nav>
      <div class="sidebar-foot">
        {session?.loginRequired && <Account session={session} />}
        <Connection status={status} />
        <ThemeChoice />
      </div>
    </header>
  );
}

function Connection({ status: { value, error } }: { status: Polled<ShownStatus> }): VNode {
  const [tone, word] = error ? ['bad', 'Disconnected'] : value ? ['good', 'Connected'] : ['', 'Connecting'];
  return (
    <p class="connection">
      <span class={`dot ${tone}`} />
      {word}
      <small>{value && [value.cluster, `v${value.version}`].filter(Boolean).join(' · ')}</small>
    </p>
  );
}

function ThemeChoice(): VNode {
  const [theme, setTheme] = useState(savedTheme);
  return (
    <Choice
      label="Theme"
      options={THEMES.map((value) => ({ value, label: `${value} theme`, icon: value }))}
      chosen={theme}
      onChoose={(chosen) => {
        setTheme(chosen);
        saveTheme(chosen);
        applyTheme(chosen);
      }}
    />
  );
}
