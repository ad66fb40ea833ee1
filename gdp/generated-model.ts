import { instanceNamed } from './families/index.js';
import { modelText } from './write-model.js';

/** Whether this is, to the byte, a family's instance as `generate` writes it. */
export function isGenerated(content: Buffer, format: 'yaml' | 'json'): boolean {
  const [, name = ''] = /^(?:name| {2}"name"): "?([\w.-]+)/m.exec(content.toString('utf8', 0, 4096)) ?? [];
  const named = instanceNamed(name);
  return (
    named !== undefined && content.equals(Buffer.from(modelText(named.family.generate(named.values), format)))
  );
}
