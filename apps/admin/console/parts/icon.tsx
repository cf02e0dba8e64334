import type { VNode } from 'preact';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5z';

/** Strokes on a grid of 16. */
const PATHS = {
  overview: 'M1.5 8.5h3l2-5.5 3 10 2-4.5h3',
  cluster: 'M6 1.75h4v3.5H6zM1.75 10.75h4v3.5h-4zM10.25 10.75h4v3.5h-4zM8 5.25V8M3.75 10.75V8h8.5v2.75',
  ring: `${RING}M8 5.25a2.75 2.75 0 1 0 0 5.5a2.75 2.75 0 0 0 0-5.5zM8 1.75v3.5M10.4 9.4l3 1.7M5.6 9.4l-3 1.7`,
  ingest: 'M8 2v7.5M5 6.75l3 3 3-3M2.5 10v3.5h11V10',
  storage: 'M8 2l6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3',
  cache: 'M9 1.5L3 9h4.5L7 14.5 13 7H8.5z',
  guardrails: 'M8 1.75l5.25 2v4c0 3-2 5.25-5.25 6.5C4.75 13 2.75 10.75 2.75 7.75v-4z',
  queries: 'M7 2.25a4.75 4.75 0 1 0 0 9.5a4.75 4.75 0 0 0 0-9.5zM10.5 10.5L14 14',
  tables: 'M2 3h12v10H2zM2 6.5h12M6 6.5V13',
  sources: 'M1.5 4h4l3 4h6M1.5 12h4l3-4M12 5.5L14.5 8 12 10.5',
  sliders: 'M2 4.5h7M12 4.5h2M2 11.5h2M7 11.5h7M9 2.75h3v3.5H9zM4 9.75h3v3.5H4z',
  operations: 'M2.25 8a5.75 5.75 0 1 1 1.7 4.1M1 6l1.25 2.25L4.5 7M8 5v3.25l2 1.25',
  cql: 'M2.5 4l4 4-4 4M8.5 12.5h5',
  audit: 'M3.5 1.75h9v12.5h-9zM6 5h4M6 8h4M6 11h2',
  person:
    'M8 2.25a2.75 2.75 0 1 0 0 5.5a2.75 2.75 0 0 0 0-5.5zM2.75 14c.5-2.5 2.5-3.75 5.25-3.75s4.75 1.25 5.25 3.75',
  book: 'M8 4C6.5 3 4.5 2.75 2 3v9.5c2.5-.25 4.5 0 6 1c1.5-1 3.5-1.25 6-1V3c-2.5-.25-4.5 0-6 1v9.5',
  system: 'M2 3h12v8H2zM5.5 13.75h5',
  light:
    'M8 5.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 0 0 0-5zM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7',
  dark: 'M13.5 9.5A5.75 5.75 0 1 1 6.5 2.5a4.75 4.75 0 0 0 7 7z',
  good: `${RING}M5.5 8.25l1.75 1.75 3.25-3.75`,
  bad: `${RING}M8 4.75V8.5M8 11v.1`,
  warn: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
  info: `${RING}M8 7.5v3.75M8 5v.1`,
} as const;

export type IconName = keyof typeof PATHS;

export function isIconName(name: string): name is IconName {
  return Object.hasOwn(PATHS, name);
}

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
