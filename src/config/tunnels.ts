/** A bash script that joins its stdin and stdout to a local port. Most images have bash, and few have nc or socat. */
export function relayTo(port: number): string {
  return `exec 3<>/dev/tcp/127.0.0.1/${port} || exit; cat <&3 & cat >&3; kill $!`;
}
