import type { SetOptions } from '#config';
import { didYouMean } from '#errors';
import type { Findings } from './findings.js';
import { isIdentifier } from './names.js';
import { IDENTIFIER_RULE } from './served-tables.js';

/** A column or a navigation, after `rename` and `hide`. */
export interface Member {
  readonly name: string;
  readonly isHidden: boolean;
  /** What the config may call it: its name as served, its default name, and the database's. */
  readonly spellings: readonly string[];
}

/** Applies one set's options to its columns and navigations, and then finds the options that matched nothing. */
export class MemberOptions {
  private readonly renames: ReadonlyMap<string, string>;
  private readonly columns: Member[] = [];
  private readonly navigations: Member[] = [];

  constructor(
    private readonly setName: string,
    private readonly options: SetOptions,
  ) {
    this.renames = new Map(Object.entries(options.rename));
  }

  column(defaultName: string, columnName: string): Member {
    return this.add(this.columns, [defaultName, columnName]);
  }

  navigation(defaultName: string): Member {
    return this.add(this.navigations, [defaultName]);
  }

  isReadOnly(column: Member): boolean {
    return listed(this.options.readOnly).some((name) => column.spellings.includes(name));
  }

  check(findings: Findings): void {
    const members = [...this.columns, ...this.navigations];
    const mustMatch = (option: string, name: string, among: readonly Member[], kind: string): void => {
      if (among.some((member) => member.spellings.includes(name))) return;
      const hint = didYouMean(
        name,
        among.map((member) => member.name),
      );
      findings.refuse(`sets.${this.setName}.${option}`, `${this.setName} has no ${kind} '${name}'.${hint}`);
    };

    for (const option of ['key', 'readOnly'] as const) {
      listed(this.options[option]).forEach((name, index) => {
        mustMatch(`${option}[${index}]`, name, this.columns, 'column');
      });
    }
    listed(this.options.hide).forEach((name, index) => {
      mustMatch(`hide[${index}]`, name, members, 'column or navigation');
    });
    for (const [from, to] of this.renames) {
      const path = `sets.${this.setName}.rename.${from}`;
      const former = members.map(({ spellings: [, ...spellings], isHidden }) => ({
        name: spellings[0] ?? '',
        spellings,
        isHidden,
      }));
      mustMatch(`rename.${from}`, from, former, 'column or navigation');
      if (!isIdentifier(to)) findings.refuse(path, `a name takes ${IDENTIFIER_RULE}.`);
      if (members.filter((member) => member.name === to).length > 1) {
        findings.refuse(path, `${this.setName} already has a '${to}'.`);
      }
    }
  }

  private add(members: Member[], formerNames: readonly [string, ...string[]]): Member {
    const name = formerNames.map((former) => this.renames.get(former)).find(Boolean) ?? formerNames[0];
    const spellings = [name, ...formerNames];
    const member = {
      name,
      spellings,
      isHidden: listed(this.options.hide).some((hidden) => spellings.includes(hidden)),
    };
    members.push(member);
    return member;
  }
}

function listed(option: boolean | readonly string[] | undefined): readonly string[] {
  return typeof option === 'object' ? option : [];
}
