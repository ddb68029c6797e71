// How much of a job is done. Its stages are foreseen only roughly, so each takes its share of what is left: the
// fraction never falls, and a stage that comes again, or unforeseen, does not bring it to the end.

/** Stages in their order, each with its usual part of the time, in any one unit. */
export type Stages = readonly (readonly [name: string, weight: number])[];

// Of all the weight: for a stage that was not foreseen, and for what follows the last.
const UNFORESEEN = 0.02;

export class Forecast {
  private readonly stages: Stages[number][] = [];
  private next = 0;
  private done = 0;

  foresee(stages: Stages): void {
    this.stages.push(...stages);
  }

  /** Gives the job's fraction from that of the stage which now begins. */
  begin(name: string): (ofStage: number) => number {
    const weightOf = (stages: Stages) => stages.reduce((sum, [, weight]) => sum + weight, 0);
    const isThis = (stage: Stages[number] | undefined) => stage?.[0] === name;
    const isRepeated = isThis(this.stages[this.next - 1]) && !isThis(this.stages[this.next]);
    // A stage that was not foreseen is not found, and so moves nothing on.
    if (!isRepeated) this.next += this.stages.slice(this.next).findIndex(isThis) + 1;
    const spare = UNFORESEEN * weightOf(this.stages);
    const weight = this.stages.slice(0, this.next).findLast(isThis)?.[1] ?? spare;
    const share = spare > 0 ? weight / (weight + weightOf(this.stages.slice(this.next)) + spare) : 1;
    const from = this.done;
    const length = (1 - from) * share;
    this.done = from + length;
    return (ofStage) => from + length * ofStage;
  }
}
