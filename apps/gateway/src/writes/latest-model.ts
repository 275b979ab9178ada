import type { Model, ModelSource } from '#model';

/** Tries once more if the schema has changed, since the table or column may have been made a moment ago. */
export async function onLatestModel<Result>(
  models: ModelSource,
  use: (model: Model) => Result,
): Promise<Result> {
  const { current } = models;
  try {
    return use(current);
  } catch (error) {
    const latest = await models.refresh().catch(() => current);
    if (latest === current) throw error;
    return use(latest);
  }
}
