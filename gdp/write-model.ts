import { loadLibrary } from '../support/load-library.js';
import type { ModelDocument } from './model-shape.js';

export { documentNames, documentOf } from './model-to-document.js';

export function modelText(document: ModelDocument, format: 'yaml' | 'json'): string {
  if (format === 'json') return `${JSON.stringify(document, null, 2)}\n`;
  const yaml = loadLibrary('yaml');
  const tree = new yaml.Document(document, { aliasDuplicateObjects: false });
  const variables = tree.get('variables');
  if (yaml.isMap(variables))
    for (const { value } of variables.items) if (yaml.isMap(value)) value.flow = true;
  return tree.toString({ lineWidth: 0 });
}
