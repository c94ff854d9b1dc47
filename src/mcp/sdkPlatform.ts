// What the MCP SDK takes from its platform. Its own module for Node brings 300 kB of schema validator, which only
// a server that asks its client for input would use. The bundler puts this in its place.
export { default as process } from 'node:process';

export class DefaultJsonSchemaValidator {
  getValidator(): never {
    throw new Error('The bundle has no JSON Schema validator.');
  }
}
