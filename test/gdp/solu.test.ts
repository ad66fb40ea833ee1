import { expect, test } from 'vitest';
import { fewMatchesWarning, knownValuesFinder, parseSolu } from '../../gdp/solu.js';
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

test('reads the tags that give a status, and refuses those that contradict each other', () => {
  expect([...parseSolu('=feas= a\n=UNBND= b\n=best= b 3', 'a.solu')]).toEqual([
    ['a', { feasible: true }],
    ['b', { unbounded: true, best: 3 }],
  ]);
  const text = '=inf= a\n=feas= a\n=inf= b\n=unbd= b\n=unbd= c\n=bestdual= c 1';
  expect(refusal(() => parseSolu(text, 'a.solu')).split('\n')).toEqual([
    'a.solu:2: a is listed both as infeasible and with a solution',
    'a.solu:4: b is listed both as infeasible and as unbounded',
    'a.solu:6: c is listed both as unbounded and with a finite optimum or bound',
  ]);
});

test.each([
  ['a', 1],
  ['a.lp', 1],
  ['b', 2],
  ['b.MPS', 2],
  ['c.lp', 3],
  ['c.mps', 4],
  ['c', undefined],
  ['d.1', 5],
  ['d', undefined],
])('the instance %s has the optimum %s', (name, optimum) => {
  const references = parseSolu(
    '=opt= a 1\n=opt= b.mps.gz 2\n=opt= c.lp 3\n=opt= c.mps 4\n=opt= d.1 5',
    'a.solu',
  );
  expect(knownValuesFinder(references)(name)?.optimum).toBe(optimum);
});

test('warns when the file names fewer than half of the instances', () => {
  const references = parseSolu('=opt= a.mps 1', 'a.solu');
  expect(fewMatchesWarning(references, ['a', 'b'])).toBeNull();
  expect(fewMatchesWarning(references, ['a', 'b', 'c'])).toBe(
    'the references file names only 1 of the 3 instances: it lacks "b", and has names such as "a.mps"',
  );
  expect(fewMatchesWarning(references, ['b'])).toContain('names no instance');
});
