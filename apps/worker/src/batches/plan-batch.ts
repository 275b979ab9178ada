import {
  type Definitions,
  findType,
  type ScannedLane,
  type WaitingCommand,
  type Write,
  writePlanner,
} from '#commands';
import type { Caller } from '#config';
import { parseJson } from '#json';

export interface PlannedCommand {
  readonly id: string;
  readonly laneId: string;
  readonly write: Write;
}

/** Commands on different rows that one statement applies: of different lanes, or creates in their lanes' order. */
export type Step = readonly PlannedCommand[];

export interface BatchPlan {
  readonly steps: readonly Step[];
  /** Commands that must run on their own. What follows one in its lane is not in the plan. */
  readonly alone: ReadonlySet<string>;
}

/** Goes in rounds: the first command of every lane, then the second of every lane, and so on. */
export function planBatch(definitions: Definitions, lanes: readonly ScannedLane[]): BatchPlan {
  const rounds: PlannedCommand[][] = [];
  const alone = new Set<string>();
  const writeOf = plannerFor(definitions);
  for (const { commands } of lanes) {
    for (const [round, command] of commands.entries()) {
      const write = writeOf(command);
      if (!write) {
        alone.add(command.id);
        break;
      }
      (rounds[round] ??= []).push({ id: command.id, laneId: command.laneId, write });
    }
  }
  return { steps: joinCreates(rounds.flatMap(stepsOf)), alone };
}

/** Most of a batch is of a few types and from a few callers, so each pair of those has one planner. */
function plannerFor(definitions: Definitions): (command: WaitingCommand) => Write | undefined {
  const plannerOf = once((name) =>
    once((caller) => {
      const type = findType(definitions, name);
      return type?.kind === 'builtIn'
        ? writePlanner(definitions, type, JSON.parse(caller) as Caller)
        : undefined;
    }),
  );
  return ({ type, payload, caller }) => {
    try {
      return payload === null ? undefined : plannerOf(type)(caller)?.(parseJson(payload));
    } catch {
      // Only an attempt of its own may judge a command.
      return undefined;
    }
  };
}

function once<Value>(read: (text: string) => Value): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => known.get(text) ?? (known.set(text, read(text)).get(text) as Value);
}

function stepsOf(round: readonly PlannedCommand[]): Step[] {
  const steps: PlannedCommand[][] = [];
  const open = new Map<string, { step: PlannedCommand[]; rows: Set<string> }>();
  for (const command of round) {
    const { shape, row } = command.write;
    const shared = shape === undefined ? undefined : open.get(shape);
    // Two callers' lanes can reach one row, and each of those commands must be a write of its own.
    if (shared && (row === undefined || !shared.rows.has(row))) {
      shared.step.push(command);
      if (row !== undefined) shared.rows.add(row);
      continue;
    }
    const step = [command];
    steps.push(step);
    if (shape !== undefined) open.set(shape, { step, rows: new Set(row === undefined ? [] : [row]) });
  }
  return steps;
}

/** An insert takes its rows in order, so creates of one shape that follow each other need only one, even in one lane. */
function joinCreates(steps: readonly Step[]): Step[] {
  const shapeOf = ([first]: Step): string | undefined =>
    first?.write.verb === 'create' ? first.write.shape : undefined;
  const joined: PlannedCommand[][] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (last && shapeOf(step) !== undefined && shapeOf(step) === shapeOf(last)) last.push(...step);
    else joined.push([...step]);
  }
  return joined;
}
