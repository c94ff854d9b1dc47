import assert from 'node:assert/strict';
import path from 'node:path';
import { zipSync } from 'fflate';
import { LocalLibraries } from '../../../src/sources/library/localLibraries';
import { folderWith } from '../../support/files';

const { signal } = new AbortController();
const addressOf = (name) => ({ className: `a.${name}`, fileName: `${name}.java` });
const IN_GRADLE = 'files-2.1/org.shop/till/3.0/beef/till-3.0.jar';

function librariesWith(isOwn) {
  const root = folderWith({
    'cart.jar': zipSync({ 'a/Cart.class': Buffer.from('') }),
    'cart-sources.jar': zipSync({ 'a/Cart.java': Buffer.from('class Cart {}') }),
    [IN_GRADLE]: zipSync({ 'a/Till.class': Buffer.from('') }),
    'classes/a/Shop.class': '',
  });
  const classPath = async () => ['cart.jar', IN_GRADLE, 'classes'].map((name) => path.join(root, name));
  return new LocalLibraries({ isOwn, folders: [], jdkHome: async () => undefined, classPath });
}

describe("a JVM's libraries", () => {
  it("give the source that lies beside a jar, if the JVM is the user's own", async () => {
    assert.equal(await librariesWith(true).textOf(addressOf('Cart'), signal), 'class Cart {}');
    await assert.rejects(librariesWith(false).textOf(addressOf('Cart'), signal), /a\.Cart is in no jar or folder/);
  });

  it('give the coordinates for a download, or say why there are none', async () => {
    const libraries = librariesWith(true);
    const coordinatesOf = (name) => libraries.coordinatesOf(addressOf(name), signal);
    assert.deepEqual(await coordinatesOf('Till'), { group: 'org.shop', artifact: 'till', version: '3.0' });
    await assert.rejects(coordinatesOf('Cart'), /cart\.jar is not in the Maven or Gradle cache/);
    await assert.rejects(coordinatesOf('Shop'), /a\.Shop is not from a library's jar/);
  });
});
