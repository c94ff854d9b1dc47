const cleanUps = [];

/** For what the tests of a suite share: the server, its profile and the browser. */
export function afterSuite(cleanUp) {
  cleanUps.unshift(cleanUp);
}

export async function endSuite() {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
}
