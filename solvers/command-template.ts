import { valueText, type JsonObject, type JsonValue } from '../support/json-value.js';
import { unknownName } from '../support/nearest-name.js';
import { fillPlaceholders, placeholdersIn } from '../support/placeholders.js';

/** `{options.depth}` has the name `options.depth` and the key `depth`. */
export interface Placeholder {
  readonly name: string;
  readonly kind: 'built-in' | 'option' | 'parameter';
  readonly key: string;
}

/** A user's command, which solves or reformulates, before its placeholders are filled. */
export class CommandTemplate {
  readonly placeholders: readonly Placeholder[];

  constructor(
    private readonly words: readonly string[],
    private readonly options: JsonObject,
    private readonly builtIn: readonly string[],
  ) {
    this.placeholders = [...new Set(words.flatMap(placeholdersIn))].map((name) => this.resolve(name));
  }

  /** A bare name is a built-in placeholder if there is one, else an option, else a parameter of the instance. */
  private resolve(name: string): Placeholder {
    const [, prefix, key = name] = /^(options|instance)\.(.*)$/.exec(name) ?? [];
    if (prefix) return { name, key, kind: prefix === 'options' ? 'option' : 'parameter' };
    if (this.builtIn.includes(name)) return { name, key, kind: 'built-in' };
    return { name, key, kind: Object.hasOwn(this.options, name) ? 'option' : 'parameter' };
  }

  keysUsed(kind: Placeholder['kind']): string[] {
    return [...new Set(this.placeholders.filter((each) => each.kind === kind).map(({ key }) => key))];
  }

  uses(builtIn: string): boolean {
    return this.keysUsed('built-in').includes(builtIn);
  }

  /** The options that neither `{options}` nor a placeholder of their own passes to the program. */
  unplacedOptions(): string[] {
    const placed = this.keysUsed('option');
    return this.uses('options') ? [] : Object.keys(this.options).filter((key) => !placed.includes(key));
  }

  /** Every instance that the command will see has `parameterNames`. */
  problems(parameterNames: readonly string[], takesUnplacedOptions = false): string[] {
    const optionNames = Object.keys(this.options);
    const known = [...this.builtIn, ...optionNames, ...parameterNames].map((name) => `{${name}}`);
    const problems = this.placeholders.flatMap(({ name, kind, key }) => {
      if (kind === 'option' && !optionNames.includes(key)) return unknownName('option', key, optionNames);
      if (kind !== 'parameter' || parameterNames.includes(key)) return [];
      return name === key
        ? unknownName('placeholder', `{${name}}`, known)
        : `not every instance has the parameter ${JSON.stringify(key)}`;
    });
    if (this.words.some((word) => word.includes('\0'))) problems.push('an argument holds a NUL character');
    const [lost] = takesUnplacedOptions ? [] : this.unplacedOptions();
    if (lost !== undefined) {
      const name = /^[A-Za-z]\w*$/.test(lost) && !this.builtIn.includes(lost) ? lost : `options.${lost}`;
      problems.push(
        `the option "${lost}" would not reach the program: add {options}, a JSON file of them all, or {${name}} to the command`,
      );
    }
    return problems;
  }

  /** `valueOf` is asked for all placeholders but the options. */
  fill(valueOf: (placeholder: Placeholder) => JsonValue | undefined): string[] {
    const textOf = (name: string): string | undefined => {
      const placeholder = this.resolve(name);
      const value = placeholder.kind === 'option' ? this.options[placeholder.key] : valueOf(placeholder);
      return value === undefined ? undefined : valueText(value);
    };
    return this.words.map((word) => fillPlaceholders(word, textOf));
  }
}
