export type Move =
  | { kind: 'send'; lane: string; type: string; halts: boolean }
  | { kind: 'end'; lane: string; verdict: string }
  | { kind: 'time' }
  | { kind: 'replay' | 'discard' | 'cancel'; which: number }
  | { kind: 'pause' | 'resume'; lane: string };

interface Command {
  lane: string;
  /** Its `receiveErrorHandling`, or `builtIn` for one that is applied as soon as it starts. */
  type: string;
  halts: boolean;
  state: string;
  attempts: number;
  failures: number;
  running: boolean;
  delayed: boolean;
}

interface Lane {
  line: Command[];
  paused: boolean;
  halted: boolean;
}

/** The documented rules, over plain arrays. It shares no code with the product. */
export class LaneModel {
  private readonly commands: Command[] = [];
  private readonly lanes = new Map<string, Lane>();

  constructor(private readonly retry: { receiveRetryCount: number; maxRetryCycles: number }) {}

  /** The index of the command that an operator's move falls on, or -1. */
  choose({ kind, which }: { kind: string; which: number }) {
    const candidates = this.commands.filter(({ state }) => kind === 'cancel' || state === 'poisoned');
    return this.commands.indexOf(candidates[which % candidates.length]);
  }

  view() {
    return this.commands.map((command) => {
      const { line } = this.lane(command.lane);
      const held = line.indexOf(command) > 0 && ['retrying', 'poisoned'].includes(line[0].state);
      return { state: held ? 'held' : command.state, attempts: command.attempts };
    });
  }

  make(move: Move) {
    if ('which' in move) this.operate(move.kind, this.commands[this.choose(move)]);
    else if (move.kind === 'time') for (const command of this.commands) command.delayed = false;
    else if (move.kind === 'send') this.send(move);
    else if (move.kind === 'end') this.end(this.lane(move.lane).line[0], move.verdict);
    else if (move.kind === 'pause') this.lane(move.lane).paused = true;
    else Object.assign(this.lane(move.lane), { paused: false, halted: false });
    for (const lane of this.lanes.values()) this.start(lane);
  }

  private lane(name: string) {
    if (!this.lanes.has(name)) this.lanes.set(name, { line: [], paused: false, halted: false });
    return this.lanes.get(name)!;
  }

  private send({ lane, type, halts }: Pick<Command, 'lane' | 'type' | 'halts'>) {
    if (this.lane(lane).halted) return;
    const command = {
      lane,
      type,
      halts,
      state: 'queued',
      attempts: 0,
      failures: 0,
      running: false,
      delayed: false,
    };
    this.commands.push(command);
    this.lane(lane).line.push(command);
  }

  private start(lane: Lane) {
    const [first] = lane.line;
    if (!first || lane.paused || first.running || first.delayed || first.state === 'poisoned') return;
    if (lane.halted) this.leave(first, 'cancelled');
    else {
      Object.assign(first, { running: true, attempts: first.attempts + 1 });
      if (first.type === 'builtIn') this.end(first, 'applied');
    }
    this.start(lane);
  }

  private end(command: Command | undefined, verdict: string) {
    if (!command?.running) return;
    command.running = false;
    if (verdict === 'setback') command.attempts -= 1;
    else if (verdict === 'failed') this.fail(command);
    else this.leave(command, verdict === 'applied' ? 'applied' : 'rejected');
  }

  private fail(command: Command) {
    const perCycle = this.retry.receiveRetryCount + 1;
    command.failures += 1;
    if (command.failures < perCycle * (this.retry.maxRetryCycles + 1)) {
      Object.assign(command, { state: 'retrying', delayed: command.failures % perCycle === 0 });
    } else if (command.type === 'fault') command.state = 'poisoned';
    else this.leave(command, { move: 'poisoned', reject: 'rejected', drop: 'dropped' }[command.type]!);
  }

  private leave(command: Command, state: string) {
    const lane = this.lane(command.lane);
    command.state = state;
    lane.line = lane.line.filter((other) => other !== command);
    if (state !== 'rejected' || !command.halts) return;
    lane.halted = true;
    for (const behind of lane.line.splice(0)) behind.state = 'cancelled';
  }

  private operate(action: string, command: Command | undefined) {
    if (!command) return;
    if (action === 'discard') this.leave(command, 'dropped');
    else if (action === 'replay') {
      Object.assign(command, { state: 'queued', failures: 0 });
      if (command.type === 'move') this.lane(command.lane).line.push(command);
    } else if (!command.running && ['queued', 'retrying'].includes(command.state))
      this.leave(command, 'cancelled');
  }
}
