// A run's steps, by number. Only one window of them is recorded at a time; the playground can record any other.

// The page that stands still has none, and so only the start of a run.
export const replay = { replayer: /** @type {Replayer | null} */ (null) };

/** @param {Way} way */
export function tapeOf(way) {
  const { replayer } = replay;
  const tape = {
    /** The window. */
    run: /** @type {Recording} */ (way.run),
    /** How many steps there are, once that is known. The position after the last step is the end. */
    total: replayer || !way.run ? Infinity : way.run.steps.length,
    /** How far the run is known to go. */
    known: way.run?.steps.length ?? 0,

    /** Has the window hold a step, or the last one if there are not so many. @param {number} number @returns {Promise<void>} */
    async reach(number, isBackwards = false) {
      const wanted = Math.min(number, tape.total - 1);
      if (!replayer || holds(wanted) || (tape.run && wanted < 0)) return;
      const isFromBehind = isBackwards || number >= tape.total;
      await record(isFromBehind ? Math.max(0, wanted + 1 - replayer.windowSize) : wanted);
      // A window that is full of values has fewer steps.
      if (!holds(wanted) && tape.run.cut) await record(wanted);
      if (tape.run.steps.length || tape.total === 0) return;
      tape.total = (await replayer.find(way, 0, "end")).steps;
      await tape.reach(tape.total);
    },
  };

  /** @param {number} number */
  const holds = (number) => tape.run && number >= tape.run.first && number < tape.run.first + tape.run.steps.length;

  /** @param {number} first */
  async function record(first) {
    tape.run = await /** @type {Replayer} */ (replayer).record(way, first);
    const { steps, cut } = tape.run;
    if (!steps.length && first > 0) return;
    tape.known = Math.max(tape.known, first + steps.length);
    if (!cut) tape.total = first + steps.length;
  }
  return tape;
}
