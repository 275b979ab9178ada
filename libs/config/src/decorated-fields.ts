interface Node {
  readonly type: string;
  readonly name?: string;
  readonly callee?: Node;
  readonly arguments?: readonly Node[];
  readonly value?: Node | null;
  definite?: boolean;
}

interface Path {
  readonly node: Node;
  traverse(visitor: Record<string, (path: Path) => void>): void;
  get(key: string): Path;
  replaceWithSourceString(source: string): void;
}

/**
 * A Babel plugin that makes decorated fields, as in TypeORM's entities, work under jiti. Its decorator transform
 * gives each such field a placeholder that throws, and leaves the rest to a plugin that jiti does not have.
 */
export function decoratedFields(): object {
  return { visitor: { Program: { enter: dropDefiniteMarks, exit: replacePlaceholders } } };
}

/** `id!: number` may have no value, not even the placeholder. */
function dropDefiniteMarks(program: Path): void {
  program.traverse({ ClassProperty: ({ node }) => void (node.definite = false) });
}

function replacePlaceholders(program: Path): void {
  program.traverse({
    ClassProperty(field) {
      const { callee, arguments: [descriptor] = [] } = field.node.value ?? {};
      if (!callee?.name?.includes('initializerWarningHelper')) return;
      field.get('value').replaceWithSourceString(`${descriptor?.name}?.initializer?.call(this)`);
    },
  });
}
