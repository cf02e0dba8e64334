import { useEffect, useState } from 'preact/hooks';
import { pathOf } from '../api/request';

/** They need the DESCRIBE permission on the cluster. */
export const CLUSTER_SECTIONS = ['dashboards', 'cluster', 'guardrails', 'operations'];

/** Pages live after the `#`, which leaves every path to the API. */
export function linkTo(...parts: readonly string[]): string {
  return `#/${pathOf(...parts)}`;
}

/** `home` stands for the empty route. */
export function useRoute(home: readonly string[]): readonly string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  const parts = hash.split('/').slice(1).filter(Boolean).map(decoded);
  return parts.length > 0 ? parts : home;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
