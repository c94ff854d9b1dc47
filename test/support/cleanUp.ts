const cleanUps = [];

/** Runs after the current test, whether it passes or not. */
export function afterTest(cleanUp) {
  cleanUps.push(cleanUp);
}

export async function runCleanUps() {
  const failures = [];
  for (const cleanUp of cleanUps.splice(0).reverse()) {
    await Promise.resolve()
      .then(cleanUp)
      .catch((error) => failures.push(error));
  }
  if (failures.length > 1) throw new Error(failures.map(({ message }) => message).join('\n\n'), { cause: failures[0] });
  if (failures.length > 0) throw failures[0];
}
