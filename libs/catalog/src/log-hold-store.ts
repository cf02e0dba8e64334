import type { Queries } from './database';
import { LogHoldEntity } from './entities/log-hold.entity';

/** What one storage node still needs of the mutation log. */
export interface LogHold {
  readonly memberId: string;
  /** When it last said so. */
  readonly timeMillis: number;
  readonly offsets: readonly (readonly [partition: number, from: number])[];
}

export class LogHoldStore {
  constructor(private readonly database: Queries) {}

  async list(): Promise<LogHold[]> {
    const found = await this.database.read((manager) => manager.find(LogHoldEntity));
    return found.map(({ holdJson }) => JSON.parse(holdJson) as LogHold);
  }

  /** Replaces that member's. */
  async put(hold: LogHold): Promise<void> {
    const row = { memberId: hold.memberId, holdJson: JSON.stringify(hold) };
    await this.database.write((manager) => manager.upsert(LogHoldEntity, row, ['memberId']));
  }

  async remove(memberId: string): Promise<void> {
    await this.database.write((manager) => manager.delete(LogHoldEntity, { memberId }));
  }
}
