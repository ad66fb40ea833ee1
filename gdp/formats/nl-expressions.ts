/** Reads the prefix expressions of a `.nl` file, with a stack of its own so that no depth can overflow. */
import {
  call,
  constant,
  difference,
  extremum,
  power,
  product,
  quotient,
  scale,
  sum,
  variable,
} from '../expression.js';
import type { Expression } from '../model.js';
import { OPCODES } from './nl-opcodes.js';
import { finiteReal, indexBelow, type NlSource } from './nl-source.js';
import { quote } from './reading.js';

const MAX_NL_DEPTH = 500;

/** Each use of a defined variable counts as a copy of its expression. */
const MAX_COPIED_NODES = 5_000_000;

const PLAIN_OPERATORS = new Set<number>(Object.values(OPCODES));

const COUNTED = -1;
const PIECEWISE = 64;

interface Operator {
  readonly arity: number;
  readonly build?: (operands: Expression[]) => Expression;
  readonly name?: string;
}

function named(arity: number, list: string): [number, Operator][] {
  return list.split(/\s+/).map((item) => [parseInt(item), { arity, name: item.split(':')[1] }]);
}

const OPERATORS = new Map<number, Operator>([
  [OPCODES.plus, { arity: 2, build: sum }],
  [OPCODES.sum, { arity: COUNTED, build: sum }],
  [OPCODES.minus, { arity: 2, build: ([a, b]) => difference(a!, b!) }],
  [OPCODES.times, { arity: 2, build: product }],
  [OPCODES.divide, { arity: 2, build: ([a, b]) => quotient(a!, b!) }],
  [OPCODES.power, { arity: 2, build: ([a, b]) => power(a!, b!) }],
  [OPCODES.negate, { arity: 1, build: ([a]) => scale(-1, a!) }],
  ...(['sqrt', 'exp', 'log', 'abs', 'sin', 'cos', 'tan', 'tanh'] as const).map((name): [number, Operator] => [
    OPCODES[name],
    { arity: 1, build: ([a]) => call(name, a!) },
  ]),
  [OPCODES.min, { arity: COUNTED, build: (operands) => extremum('min', operands) }],
  [OPCODES.max, { arity: COUNTED, build: (operands) => extremum('max', operands) }],
  [OPCODES.log10, { arity: 1, build: ([a]) => scale(Math.LOG10E, call('log', a!)) }],
  // AMPL's own forms of x^c, x^2 and c^x.
  [76, { arity: 2, build: ([a, b]) => power(a!, b!) }],
  [77, { arity: 1, build: ([a]) => power(a!, constant(2)) }],
  [78, { arity: 2, build: ([a, b]) => power(a!, b!) }],
  // The rest are only walked, to reach the objective's sense.
  ...named(1, '13:floor 14:ceil 34:not 40:sinh 45:cosh 47:atanh 49:atan'),
  ...named(1, '50:asinh 51:asin 52:acosh 53:acos'),
  ...named(
    2,
    '4:mod 6:less 20:or 21:and 22:< 23:<= 24:= 28:>= 29:> 30:!= 48:atan2 55:div 56:precision 57:round',
  ),
  ...named(2, '58:trunc 62:atleast 63:atmost 66:exactly 67:!atleast 68:!atmost 69:!exactly 73:iff'),
  ...named(3, '35:if 65:if 72:implies'),
  ...named(COUNTED, '59:count 60:numberof 61:numberof 70:forall 71:exists 74:alldiff 75:!alldiff'),
  [PIECEWISE, { arity: COUNTED, name: 'piecewise' }],
]);

export interface Measured {
  readonly expression: Expression;
  readonly depth: number;
  readonly nodes: number;
}

interface Pending {
  readonly build: Operator['build'];
  readonly operands: Measured[];
  missing: number;
}

const leaf = (expression: Expression): Measured => ({ expression, depth: 0, nodes: 1 });
const PLACEHOLDER = leaf(constant(0));

export class NlExpressions {
  /** The first thing met that a model cannot hold. From then on expressions are walked but not built. */
  uncheckedFeature: string | null = null;
  /** False once an operator was met that not every reader of `.nl` takes. */
  isPlain = true;
  readonly defined = new Map<number, Measured>();
  private copiedNodes = 0;

  constructor(
    private readonly source: NlSource,
    private readonly variableCount: number,
  ) {}

  read(): Measured {
    const stack: Pending[] = [];
    for (;;) {
      const item = this.item();
      const parent = stack.at(-1);
      if (!('missing' in item)) {
        if (!parent) return item;
        parent.operands.push(item);
        parent.missing--;
      } else if (item.build === sum && parent?.build === sum) parent.missing += item.missing - 1;
      else stack.push(item);

      while (stack.at(-1)!.missing === 0) {
        const done = this.apply(stack.pop()!);
        const outer = stack.at(-1);
        if (!outer) return done;
        outer.operands.push(done);
        outer.missing--;
      }
    }
  }

  /** A variable, or the expression of a defined one. */
  reference(): Measured {
    const index = indexBelow(this.source, Infinity, 'variable');
    if (index < this.variableCount) return leaf(variable(index));
    const definition = this.defined.get(index) ?? this.source.fail(`variable ${index} is out of range`);
    this.copiedNodes += definition.nodes;
    if (this.copiedNodes > MAX_COPIED_NODES) {
      this.uncheckedFeature ??= `defined variables that expand to more than ${MAX_COPIED_NODES} terms`;
    }
    return definition;
  }

  apply({ build, operands }: Omit<Pending, 'missing'>): Measured {
    const depth = 1 + operands.reduce((deepest, operand) => Math.max(deepest, operand.depth), 0);
    if (depth > MAX_NL_DEPTH) this.uncheckedFeature ??= `an expression more than ${MAX_NL_DEPTH} levels deep`;
    if (this.uncheckedFeature || !build) return PLACEHOLDER;
    const expression = build(operands.map((operand) => operand.expression));
    return { expression, depth, nodes: operands.reduce((total, operand) => total + operand.nodes, 1) };
  }

  private item(): Measured | Pending {
    const { source } = this;
    const letter = source.letter() ?? source.fail('the file ends inside an expression');
    switch (letter) {
      case 'n':
        return leaf(constant(finiteReal(source)));
      case 's':
      case 'l':
        return leaf(constant(source.integer(letter === 's' ? 2 : 4)));
      case 'v':
        return this.reference();
      case 'h':
        source.skipString();
        this.uncheckedFeature ??= 'strings';
        return PLACEHOLDER;
      case 'f':
        source.integer();
        this.uncheckedFeature ??= 'imported functions';
        return { build: undefined, operands: [], missing: indexBelow(source, Infinity, 'the count') };
      case 'o': {
        const code = source.integer();
        const { arity, build, name } = OPERATORS.get(code) ?? source.fail(`unknown operator o${code}`);
        this.isPlain &&= PLAIN_OPERATORS.has(code);
        if (!build) this.uncheckedFeature ??= `the operator "${name}"`;
        const count = arity === COUNTED ? indexBelow(source, Infinity, 'the count') : arity;
        if (count === 0 && build && build !== sum) source.fail('min and max need an operand');
        // n slopes come with n - 1 breakpoints and a variable.
        return { build, operands: [], missing: code === PIECEWISE ? 2 * count : count };
      }
      default:
        return source.fail(`expected an expression, found ${quote(letter)}`);
    }
  }
}
