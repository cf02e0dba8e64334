import type { VNode } from 'preact';
import type { Shard, SSTable } from '../api/replies';
import { countOf, formatBytes } from '../parts/formats';
import { inLanes, tokenRange } from './lanes';

const SHADES = 4;

const across = (first: number, end: number): Record<string, string> => ({
  left: `${first * 100}%`,
  width: `${(end - first) * 100}%`,
});

/** The ring runs from left to right, and the levels settle downwards. */
export function SSTableMap({ shards }: { shards: readonly Shard[] }): VNode {
  const files = shards.flatMap((shard) => shard.files);
  const levels = [...new Set(files.map(({ level }) => level))].sort((left, right) => left - right);
  const label = `${countOf(files.length, 'SSTable')} in ${countOf(levels.length, 'level')}, listed below`;
  return (
    <div class="sstable-map" role="img" aria-label={label}>
      <div class="shards">
        {shards.map(({ id, firstPlace, endPlace }) => (
          <div key={id} style={across(firstPlace, endPlace)}>
            <span>Shard</span> {id}
          </div>
        ))}
      </div>
      {levels.map((level) => (
        <Level key={level} level={level} files={files.filter((file) => file.level === level)} />
      ))}
      <div class="tokens">
        <span>Token</span>
        <div>
          <span>
            −2<sup>63</sup>
          </span>
          <span>0</span>
          <span>
            2<sup>63</sup>
          </span>
        </div>
      </div>
    </div>
  );
}

function Level({ level, files }: { level: number; files: readonly SSTable[] }): VNode {
  return (
    <div class={`level shade-${Math.min(level, SHADES - 1)}`}>
      <p>
        <b>Level {level}</b>
        <small>{formatBytes(files.reduce((sum, { bytes }) => sum + bytes, 0))}</small>
      </p>
      <div>
        {inLanes(files).map((lane) => (
          <div class="lane">
            {lane.map((file) => (
              <div
                class="sstable"
                style={across(file.firstPlace, file.lastPlace)}
                title={`${file.id}\n${formatBytes(file.bytes)}, ${countOf(file.rows, 'row')}\n${tokenRange(file)} of the ring`}
              >
                <span>
                  {formatBytes(file.bytes)} · {countOf(file.rows, 'row')}
                </span>
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}
