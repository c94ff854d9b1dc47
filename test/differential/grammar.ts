// Ways to write a value of each type, at the `fields` line of expr.Frames. A rule is `type: code`. In both, A, B and C
// stand for any reference types. In the code, «T» is an expression of type T, «x:T» declares a variable, and «x» uses it.

/** What goes into a variable of each type without a cast. */
export const NARROWER = {
  short: 'byte Short',
  int: 'short char Integer',
  long: 'int Long',
  double: 'long float Double',
  char: 'Character',
  boolean: 'Boolean',
  Integer: 'int',
  Long: 'long',
  Double: 'double',
  Character: 'char',
  Boolean: 'boolean',
  Number: 'Integer Long Double int double',
  CharSequence: 'String StringBuilder',
  Base: 'Derived',
  Object: 'Number CharSequence Base Character Boolean Color List<String> List<Number> Optional<Integer>',
};

export const PRIMITIVE = 'byte short char int long float double boolean'.split(' ');
export const SIMPLE =
  'Integer Integer Long Double Character String String Number CharSequence Object Base Derived Person Color'.split(' ');
/** Their text is the same in every run. */
export const CONTAINERS = [
  'List<A>',
  'List<A>',
  'List<? extends A>',
  'Optional<A>',
  'Cell<A>',
  'Pair<A, B>',
  'Map<String, A>',
];

/** These have no expression inside that is not simpler than they are. */
export const LEAVES = String.raw`
byte: b | (byte) 3
short: s | (short) SMALL
char: c | 'a' | chars[1]
int: i | 1 | 65 | 300 | fixed | SMALL | ints[2] | zero | this.fixed
long: l | 2L
float: f | 0.5f
double: d | 1.0 | PI
boolean: yes | !yes | true | false | flag
Short: Short.valueOf(s)
Integer: boxed | 7 | pair.right() | numbers.get(1) | ages.get("Ann")
Long: boxedLong | 4L
Double: boxedDouble | 0.25
Character: letter | 'z'
Boolean: flag
String: text | "s" | GREETING | words[1] | names.get(2)
StringBuilder: new StringBuilder("b")
CharSequence: (CharSequence) text
Number: wild.get(1) | (Number) boxed
Object: object | number | raw.get(0)
Base: base | new Base()
Derived: derived | new Derived()
Person: people.get(0) | people.get(2)
Color: color | Color.BLUE
List<Integer>: numbers | scores.get("a")
List<String>: names | people.get(0).tags()
List<Person>: people
List<? extends Number>: wild
List<? extends A>: «List<A>»
List<A>: Arrays.asList(«A») | List.of(«A», «A»)
Optional<A>: Optional.of(«A»)
Cell<A>: new Cell<>(«A»)
Pair<A, B>: new Pair<>(«A», «B»)
Map<String, Integer>: ages
Map<String, A>: Collections.singletonMap("a", «A»)
Stream<A>: Stream.of(«A», «A») | «List<A>».stream()
Supplier<A>: () -> «A»
Function<A, B>: «x:A» -> «B»
Predicate<A>: Objects::nonNull
BinaryOperator<A>: («x:A», «y:A») -> «y»
Comparator<A>: Comparator.comparing(«x:A» -> "" + «x»)
Collector<A, List<A>>: Collectors.toList()
`;

export const RULES = String.raw`
T: («boolean» ? «T» : «T»)
T: («boolean» ? «T» : «T»)
T: (switch («int» & 1) { case 0 -> «T»; default -> «T»; })
T: (switch («Color») { case RED -> «T»; default -> { var «x:A» = «A»; yield «T»; } })
T: (switch («int») { default -> { final int «x:int» = 9; yield «T»; } })
T: ((«=T») «T»)
T: ((Object) «A» instanceof String «x:String» ? «T» : «T»)
T: new Object() { «=T» of(«=A» «x:A») { return «T»; } }.of(«A»)
T: new Object() { final «=T» kept = «T»; }.kept
T: (switch (0) { default -> { «=T» «z» = «T»; try { synchronized (text) { if («boolean») «z» = «T»; } } finally { Show.here(); } yield «z»; } })

A: Overloads.same(«A») | Overloads.either(«A», «A») | Overloads.call(«Supplier<A>») | Overloads.<«=A»>same(«A»)
A: Overloads.first(«List<? extends A>») | Overloads.through(«B», «Function<B, A>») | Objects.requireNonNullElse(«A», «A»)
A: «List<A>».get(0) | «List<? extends A>».get(0) | «Cell<A>».value | «Cell<A>».get() | «Cell<A>».new View().seen()
A: «Optional<A>».orElse(«A») | «Optional<A>».orElseGet(«Supplier<A>») | «Optional<A>».get()
A: «Pair<A, B>».left() | «Pair<B, A>».right() | «Map<String, A>».getOrDefault("a", «A») | Overloads.arrayOf(«A», «A»)[1]
A: Collections.max(«List<A>», «Comparator<A>») | «Stream<A>».reduce(«A», «BinaryOperator<A>»)
A: ((Function<«=B», «=A»>) «Function<B, A>»).apply(«B») | ((Supplier<? extends «=A»>) «Supplier<A>»).get()
A: new Supplier<«=A»>() { public «=A» get() { return «A»; } }.get()
A: (switch (0) { default -> { record «R»<V>(V held, int n) {} yield new «R»<>(«A», «int»).held(); } })
A: (switch (0) { default -> { class «R» extends Cell<«=A»> { «R»() { value = «A»; } } yield new «R»().get(); } })
A: CompletableFuture.completedFuture(«B»).thenApply(«Function<B, A>»).join() | («boolean» ? «A» : null)

int: («int» + «int») | («char» * «byte») | («int» / «int») | Math.max(«int», «int») | «Number».intValue() | (int) «long»
int: «CharSequence».length() | «List<A>».size() | «Person».age() | «Color».ordinal() | «List<A>».indexOf(«Object»)
int: «Stream<A>».mapToInt(«x:A» -> «int»).sum() | ((Comparator<«=A»>) «Comparator<A>»).compare(«A», «A»)
long: («long» - «int») | («long» << «char») | «Stream<A>».count() | Math.round(«double») | Math.abs(«long»)
double: («double» / «int») | («float» * «long») | Overloads.total(«List<? extends Number>») | Math.min(«double», «int»)
char: (char) «int» | «String».charAt(0)
byte: (byte) «int»
boolean: («int» < «double») | («long» == «Integer») | («boolean» && «boolean») | «A».equals(«A») | «Optional<A>».isPresent()
boolean: «Stream<A>».anyMatch(«Predicate<A>») | ((Object) «A» instanceof Number) | (("s" + SMALL + «char») == "s10a")
Integer: Integer.valueOf(«int») | Overloads.larger(«Integer», «Integer») | square.apply(«Integer»)
Long: «Stream<A>».collect(Collectors.counting())
Double: «Stream<A>».collect(Collectors.averagingInt(«x:A» -> «int»))

String: («String» + «T») | («T» + «String») | String.valueOf(«T») | new StringBuilder().append(«T»).toString()
String: Overloads.pick(«T») | Overloads.pick(«T») | Overloads.pick(«A») | Overloads.element(«A») | Overloads.element(«A», «A»)
String: Overloads.text(«CharSequence») | Overloads.widen(«int») | Overloads.number(«double») | Overloads.box(«T»)
String: Overloads.many(«A», «A») | Overloads.rest(«String», «T») | Overloads.bound(«Number») | Overloads.bound(«CharSequence»)
String: Overloads.get(() -> «long») | Overloads.get(() -> «String») | Overloads.run(() -> «A») | Overloads.run(() -> { «List<A>».size(); })
String: Overloads.apply((String «x:String») -> «Integer») | «Base».who() | «Base».name | «Derived».take(«Object») | «Person».city()
String: «Stream<CharSequence>».collect(Collectors.joining()) | String.format("%s %s", «T», «T»)
Derived: Overloads.either(«Derived», derived)

List<A>: Arrays.asList(«A», «A») | new ArrayList<>(«List<? extends A>») | Collections.singletonList(«A») | Collections.nCopies(2, «A»)
List<A>: «Stream<A>».collect(«Collector<A, List<A>>») | «Stream<A>».toList() | Overloads.fill(new LinkedList<>(), «A»)
List<A>: Collections.unmodifiableList(«List<? extends A>») | new ArrayList<>(«Map<String, A>».values()) | Collections.emptyList()
List<A>: «Stream<B>».collect(Collectors.mapping(«Function<B, A>», «Collector<A, List<A>>»))
List<A>: (switch (0) { default -> { List<«=A»> «z» = Arrays.asList(«A», «A»); «z».set(0, «A»); yield «z»; } })
List<? extends A>: «List<A>» | ((List<? extends «=A»>) «List<A>»)
List<? extends Object>: Overloads.sink(«A»)
Optional<A>: «Optional<B>».map(«Function<B, A>») | «Optional<B>».flatMap(«Function<B, Optional<A>>») | Optional.empty()
Optional<A>: «Optional<A>».filter(«Predicate<A>») | «Stream<A>».findFirst() | «Stream<A>».min(«Comparator<A>») | Optional.ofNullable(«A»)
Cell<A>: «Cell<B>».map(«Function<B, A>») | new Cell<«=A»>(«A»)
Map<String, A>: «Stream<B>».collect(Collectors.toMap(«Function<B, String>», «Function<B, A>», «BinaryOperator<A>», TreeMap::new))
Map<String, A>: new TreeMap<>(«Map<String, A>») | Map.of("a", «A»)
Map<String, List<A>>: «Stream<A>».collect(Collectors.groupingBy(«Function<A, String>», TreeMap::new, «Collector<A, List<A>>»))
Stream<A>: «Stream<B>».map(«Function<B, A>») | «Stream<B>».map(«Function<B, A>») | «Stream<B>».flatMap(«x:B» -> «Stream<A>»)
Stream<A>: «Stream<A>».filter(«Predicate<A>») | «Stream<A>».sorted(«Comparator<A>») | Stream.concat(«Stream<A>», «Stream<A>»)
Stream<A>: «Optional<A>».stream() | «Map<String, A>».entrySet().stream().map(Map.Entry::getValue) | IntStream.range(0, 2).mapToObj(«x:int» -> «A»)

Supplier<A>: () -> «A» | () -> { if («boolean») return «A»; return «A»; } | «Cell<A>»::get | «Optional<A>»::get
Supplier<List<A>>: ArrayList::new | Collections::emptyList
Function<A, B>: «x:A» -> «B» | «x:A» -> «B» | («=A» «x:A») -> «B» | «x:A» -> { var «y:C» = «C»; return «B»; }
Function<A, B>: new Function<«=A», «=B»>() { public «=B» apply(«=A» «x:A») { return «B»; } }
Function<A, A>: Function.identity() | Overloads::same | «x:A» -> «x»
Function<A, String>: String::valueOf | Object::toString | Overloads::pick | Overloads::element | «x:A» -> Overloads.pick(«x»)
Function<A, List<A>>: Arrays::asList | Collections::singletonList
Function<A, Optional<A>>: Optional::of
Function<A, Cell<A>>: Cell::new
Function<Cell<A>, A>: Cell::get
Function<List<A>, Integer>: List::size
Function<String, Integer>: String::length
Function<Number, Long>: Number::longValue
Function<Person, String>: Person::name
Predicate<A>: «x:A» -> «boolean» | «List<A>»::contains | Predicate.not(«Predicate<A>»)
BinaryOperator<A>: («x:A», «y:A») -> «A» | Overloads::either | BinaryOperator.maxBy(«Comparator<A>»)
BinaryOperator<Integer>: Integer::sum | Math::max
Comparator<A>: Comparator.comparing(«Function<A, String>») | Comparator.comparingInt(«x:A» -> «int») | Collections.reverseOrder(«Comparator<A>»)
Comparator<A>: Comparator.comparing(«Function<A, B>», «Comparator<B>») | Comparator.nullsFirst(«Comparator<A>») | («x:A», «y:A») -> 0
Comparator<String>: Comparator.naturalOrder() | String::compareTo
Comparator<Integer>: Comparator.reverseOrder()
Collector<A, List<A>>: Collectors.toCollection(ArrayList::new) | Collectors.collectingAndThen(Collectors.toList(), Collections::unmodifiableList)
`;
