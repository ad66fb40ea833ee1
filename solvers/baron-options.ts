import { unknownName } from '../support/nearest-name.js';
import type { OptionProblem } from './adapter.js';
import type { OptionValue } from './types.js';

type Options = Readonly<Record<string, OptionValue>>;

// BARON ignores an option that it does not know, so names are checked against this list.
// It leaves out the options that name the result files, which the adapter sets.
const NUMBERS =
  `EpsA EpsR DeltaTerm DeltaT DeltaA DeltaR CutOff Target AbsConFeasTol RelConFeasTol AbsIntFeasTol
  RelIntFeasTol BoxTol FirstFeas FirstLoc MaxIter MaxTime NumSol IsolTol WantDual NOuter1 NOutPerVar NOutIter OutGrid
  TDo MDo LBTTDo OBTTDo PDo BrVarStra BrPtStra NodeSel DoLocal NumLoc PrFreq PrTimeFreq PrLevel LocRes LPSol LPAlg
  NLPSol AllowCbc AllowCplex AllowXpress AllowFilterSD AllowFilterSQP AllowIpopt AllowMinos AllowSnopt CompIIS IISint
  IISorder ProblemIsConvex threads seed RelGapType PrimalCSTol DualCSTol DualFeasTol ECTol DualBudget AllowHSL
  AllowHighs AllowExternal`.split(/\s+/);
const TEXTS = ['LicName', 'CplexLibName', 'XpressLibName'];
const NAMES = [...NUMBERS, ...TEXTS];

const spelling = (option: string): string | undefined =>
  NAMES.find((name) => name.toLowerCase() === option.toLowerCase());

function causeOf(option: string, value: OptionValue): string | null {
  const name = spelling(option);
  if (!name) return unknownName('baron option', option, NAMES);
  const bad = `bad value ${JSON.stringify(value)}`;
  if (TEXTS.includes(name))
    return /["\p{Cc}]/u.test(String(value)) ? `${bad}: it takes one line without quotes` : null;
  return value !== '' && Number.isFinite(Number(value)) ? null : `${bad}: it takes a number`;
}

export function optionProblems(options: Options): OptionProblem[] {
  return Object.entries(options).flatMap(([option, value]) => {
    const cause = causeOf(option, value);
    return cause ? [{ option, cause }] : [];
  });
}

/** Under the manual's spelling, so that they replace our own settings. */
export function respell(options: Options): Options {
  return Object.fromEntries(
    Object.entries(options).map(([option, value]) => [spelling(option) ?? option, value]),
  );
}

export function optionsBlock(settings: Options): string {
  const lines = Object.entries(settings).map(
    ([name, value]) => `${name}: ${TEXTS.includes(name) ? `"${value}"` : Number(value)};\n`,
  );
  return `OPTIONS {\n${lines.join('')}}\n\n`;
}
