/** A promise with its `resolve`, to hold work at a chosen point. */
export function deferred() {
  let resolve = () => {};
  const promise = new Promise((done) => {
    resolve = done;
  });
  return Object.assign(promise, { resolve });
}
