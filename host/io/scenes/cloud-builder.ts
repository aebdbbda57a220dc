import { ColourBuilder } from './colours.ts';
import { LabelBuilder } from './label-builder.ts';
import { type FileModel, ModelBuilder } from './model.ts';

/** The names of a field that labels points, from the surest down. CloudCompare puts `scalar_` before its own. */
const LABEL_FIELDS = [/^(scalar[_ ])?label$/i, /^(scalar[_ ])?class(ification)?$/i];

/** Which of a file's fields holds the labels, or -1. */
export function labelFieldAmong(names: readonly string[]): number {
  return LABEL_FIELDS.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? -1;
}

/** Collects a cloud's points. After each one that is kept, a reader may give its label, and adds its colour if any do. */
export class CloudBuilder {
  readonly labels: LabelBuilder;
  readonly colours = new ColourBuilder();
  readonly #points: ModelBuilder;

  constructor(capacity: number) {
    this.#points = new ModelBuilder(capacity);
    this.labels = new LabelBuilder(capacity);
  }

  /** Whether the point was kept. One without a reading is not. */
  add(x: number, y: number, z: number): boolean {
    const hasReading = Number.isFinite(x + y + z);
    if (hasReading) this.#points.addVertex(x, y, z);
    return hasReading;
  }

  /** Labels the last point, with an id from `labels`. */
  label(id: number): void {
    this.labels.fill(id, this.#points.vertices);
  }

  finish(): FileModel {
    return { ...this.#points.finish(), ...this.labels.finish(), ...this.colours.finish() };
  }
}
