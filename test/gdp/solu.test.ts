import { expect, test } from 'vitest';
import { parseSolu } from '../../gdp/solu.js';
import { refusal } from './oracle/models.js';

test('reads the tags that matter and passes over the others', () => {
  const text =
    '# known\n=opt=  a  −1.5E3\n=best=\tmy model\t7 # note\n=bestdual= my model 6\n\n=INF= c\n=unkn= d\n=unbd= e\n=bestdual= f -inf\n=opt= __proto__ 1\n=opt= a -1500';
  expect([...parseSolu(text, 'a.solu')]).toEqual([
    ['a', { optimum: -1500 }],
    ['my model', { best: 7, bestDual: 6 }],
    ['c', { infeasible: true }],
    ['e', { unbounded: true }],
    ['__proto__', { optimum: 1 }],
  ]);
});

test('refuses an empty file', () => {
  expect(refusal(() => parseSolu('\n', 'a.solu'))).toBe('a.solu: the file is empty');
});

test('reports every bad line', () => {
  const text =
    '=otp= a 1\n=opt= b\n=opt= c 1,5\n=opt= d 1\n=opt= d 2\n=inf= d\n=opt= e 41 573.2\n=opt= f inf';
  expect(refusal(() => parseSolu(text, 'a.solu')).split('\n')).toEqual([
    expect.stringMatching(/^a.solu:1: unknown tag "=otp="; did you mean "=opt="/),
    'a.solu:2: expected =opt= NAME VALUE',
    'a.solu:3: expected a number such as -1.5e3, found "1,5"',
    'a.solu:5: d already has =opt= 1',
    'a.solu:6: d is listed both as infeasible and with a solution',
    'a.solu:7: write the value without spaces: is it 41573.2?',
    'a.solu:8: an optimum must be finite',
  ]);
});
