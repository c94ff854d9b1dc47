// The JVM's instruction set (JVMS 6.5), in opcode order.

const typed = (types: string, ...names: string[]): string[] =>
  names.flatMap((name) => [...types].map((type) => type + name));
const numbered = (names: string[]): string[] => names.flatMap((name) => [0, 1, 2, 3].map((slot) => `${name}_${slot}`));
const words = (text: string): string[] => text.split(' ');

export const MNEMONICS: readonly string[] = [
  ...words('nop aconst_null iconst_m1 iconst_0 iconst_1 iconst_2 iconst_3 iconst_4 iconst_5 lconst_0 lconst_1'),
  ...words('fconst_0 fconst_1 fconst_2 dconst_0 dconst_1 bipush sipush ldc ldc_w ldc2_w'),
  ...['load', 'store'].flatMap((verb) => [
    ...typed('ilfda', verb),
    ...numbered(typed('ilfda', verb)),
    ...typed('ilfdabcs', `a${verb}`),
  ]),
  ...words('pop pop2 dup dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 swap'),
  ...typed('ilfd', 'add', 'sub', 'mul', 'div', 'rem', 'neg'),
  ...typed('il', 'shl', 'shr', 'ushr', 'and', 'or', 'xor'),
  ...words('iinc i2l i2f i2d l2i l2f l2d f2i f2l f2d d2i d2l d2f i2b i2c i2s lcmp fcmpl fcmpg dcmpl dcmpg'),
  ...['if', 'if_icmp'].flatMap((prefix) => words('eq ne lt ge gt le').map((test) => prefix + test)),
  ...words('if_acmpeq if_acmpne goto jsr ret tableswitch lookupswitch'),
  ...typed('ilfda', 'return'),
  ...words(
    'return getstatic putstatic getfield putfield invokevirtual invokespecial invokestatic invokeinterface invokedynamic',
  ),
  ...words(
    'new newarray anewarray arraylength athrow checkcast instanceof monitorenter monitorexit wide multianewarray',
  ),
  ...words('ifnull ifnonnull goto_w jsr_w'),
];
