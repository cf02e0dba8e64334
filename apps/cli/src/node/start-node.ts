import 'reflect-metadata';
import { join } from 'node:path';
import { Catalog } from '@varve/catalog';
import { Cluster, Lifetime, type StoredDefinition } from '@varve/cluster';
import type { Settings } from '@varve/config';
import { type Logger, startTelemetry } from '@varve/telemetry';
import { NodeTls } from '@varve/tls';
import { MemberFile } from '../../../storage/src';
import type { RunningNode } from '../start/serve';
import { packageVersion } from '../version';
import { lockDataFolder } from './data-folder-lock';
import { checkExposure } from './exposure';
import type { OnStop } from './foundations';
import { openLog } from './open-log';
import { canHavePeers, newNodeId, refuseImpossibleSplit } from './split';
import { startServices } from './start-services';

/** Starts the services that the settings name, in this process. If that fails, nothing is left running. */
export async function startNode(
  settings: Settings,
  logger: Logger,
  openNodeLog = openLog,
): Promise<RunningNode> {
  refuseImpossibleSplit(settings);
  const tls = new NodeTls(settings, logger);
  await checkExposure(settings, logger);
  const lifetime = new Lifetime();
  const stoppers: Parameters<OnStop>[0][] = [];
  const onStop: OnStop = (work) => void stoppers.push(work);
  const stop = async (): Promise<void> => {
    lifetime.stop();
    while (stoppers.length > 0) await stoppers.pop()!();
  };

  try {
    // The other roles keep nothing on disk.
    if (settings.roles.includes('storage')) onStop(lockDataFolder(settings.data));
    const nodeId = newNodeId(settings);
    const version = packageVersion();
    const telemetry = startTelemetry({ serviceVersion: version, instanceId: nodeId, logger });
    onStop(() => telemetry.shutdown());
    const postgresUrl = settings['catalog.url'];
    const sqliteFile = join(settings.data, 'catalog.sqlite');
    const catalog = await Catalog.open<StoredDefinition>(postgresUrl ? { postgresUrl } : { sqliteFile });
    onStop(() => catalog.close());
    const log = await openNodeLog(settings, logger);
    onStop(() => log.close());
    const cluster = await Cluster.open(catalog, settings, log.kind);
    // A node that can have no peers is its ring's one member, whatever has become of its folder.
    const soleId = canHavePeers(settings) ? undefined : (await catalog.cluster.ring())?.members[0].id;
    const member = settings.roles.includes('storage')
      ? await MemberFile.open(settings.data, cluster, soleId)
      : undefined;

    const starting = startServices({
      nodeId,
      settings,
      version,
      logger,
      telemetry,
      tls,
      catalog,
      log,
      cluster,
      member,
      lifetime,
      onStop,
    });
    const addresses = await Promise.race([starting, lifetime.failed.then((error) => Promise.reject(error))]);
    return { ...addresses, tls, log, failed: lifetime.failed, stop };
  } catch (error) {
    await stop().catch(() => undefined);
    throw error;
  }
}
