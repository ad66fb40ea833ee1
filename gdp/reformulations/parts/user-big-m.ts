import type { BigM, Disjunction, Model } from '../../model.js';

/** The model in which each row of a disjunct carries the user's M that is nearest to it, side by side. */
export function withInheritedBigM(model: Model): Model {
  const nearest = (own: BigM | undefined, outer: BigM | undefined): BigM | undefined =>
    own && outer ? { lower: own.lower ?? outer.lower, upper: own.upper ?? outer.upper } : (own ?? outer);

  function handDown(disjunctions: readonly Disjunction[], outer: BigM | undefined): Disjunction[] {
    return disjunctions.map((disjunction) => ({
      ...disjunction,
      disjuncts: disjunction.disjuncts.map((disjunct) => {
        const bigM = nearest(disjunct.bigM, outer);
        return {
          ...disjunct,
          rows: bigM
            ? disjunct.rows.map((row) => ({ ...row, bigM: nearest(row.bigM, bigM) }))
            : disjunct.rows,
          disjunctions: handDown(disjunct.disjunctions, bigM),
        };
      }),
    }));
  }

  return { ...model, disjunctions: handDown(model.disjunctions, model.bigM) };
}
