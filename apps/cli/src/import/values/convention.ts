import { StartupError } from '#errors';

interface Sighting {
  readonly line: number;
  readonly text: string;
}

interface Evidence<Choice> {
  /** The first value that can be read only in each way. */
  readonly settling: Map<Choice, Sighting>;
  /** The first value that can be read in both ways, and differently. */
  ambiguous?: Sighting;
}

export interface Question<Choice> {
  readonly choices: readonly [Choice, Choice];
  /** Such as `--date-order`. */
  readonly flag: string;
  /** What is in doubt, such as `whether the day or the month comes first`. */
  readonly doubt: string;
  /** What the value means if read this way, or nothing if it cannot be. */
  readonly read: (text: string, choice: Choice) => string | undefined;
  /** The user's answer, which ends the matter. */
  readonly given: Choice | undefined;
  /** The answer that the form of the file implies for a value, if it does. */
  readonly implied?: (text: string) => Choice | undefined;
}

/** Settles which of two ways a file writes something, from the values that can be read only in one. */
export class Convention<Choice extends string> {
  private readonly columns = new Map<string, Evidence<Choice>>();
  private readonly settled = new Map<string, Choice>();

  constructor(private readonly question: Question<Choice>) {}

  observe(column: string, text: string, line: number): void {
    const { choices, read, given } = this.question;
    if (given) return;
    const [one, other] = [read(text, choices[0]), read(text, choices[1])];
    if (one === other) return;
    const evidence = this.columns.get(column) ?? { settling: new Map<Choice, Sighting>() };
    this.columns.set(column, evidence);
    const only = other === undefined ? choices[0] : one === undefined ? choices[1] : undefined;
    if (!only) evidence.ambiguous ??= { line, text };
    else if (!evidence.settling.has(only)) evidence.settling.set(only, { line, text });
  }

  /** A column's own values decide, or else those of the other columns, if they agree. Throws where nothing does. */
  settle(): void {
    const inFile = new Set([...this.columns.values()].flatMap(({ settling }) => [...settling.keys()]));
    for (const [column, { settling, ambiguous }] of this.columns) {
      const [first, second] = settling;
      if (first && second) {
        throw this.unsettled(`${column} has ${cite(first[1])} and ${cite(second[1])}, which disagree on`);
      }
      const implied = ambiguous && inFile.size === 0 ? this.question.implied?.(ambiguous.text) : undefined;
      const choice = first?.[0] ?? (inFile.size === 1 ? [...inFile][0] : implied);
      if (choice) this.settled.set(column, choice);
      else if (ambiguous)
        throw this.unsettled(`${column} has ${cite(ambiguous)}, which is ambiguous: no row settles`);
    }
  }

  choiceFor(column: string): Choice {
    return this.question.given ?? this.settled.get(column) ?? this.question.choices[0];
  }

  private unsettled(finding: string): StartupError {
    const { flag, choices, doubt } = this.question;
    return new StartupError(
      `${finding} ${doubt}. Give ${flag} ${choices[0]} or ${flag} ${choices[1]}. Nothing was written.`,
    );
  }
}

function cite({ text, line }: Sighting): string {
  return `'${text}' on line ${line}`;
}
