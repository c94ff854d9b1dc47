import { kotlinProgram } from '../../frameworks/support/languages';
import { folderWith } from '../../support/files';
import { boxOf, makeRoomForStack } from './gestures';
import { Workbench } from './workbench';

const MAIL = `import java.util.concurrent.*;

public class Mail {
    public static void main(String[] args) {
        ExecutorService pool = Executors.newSingleThreadExecutor();
        pool.execute(() -> send("Ada"));
        pool.shutdown();
    }

    static void send(String name) {
        System.out.println(name);
    }
}
`;
const TILL = `import kotlinx.coroutines.*

data class Item(val name: String, val price: Int)

suspend fun price(item: Item): Int {
    delay(1)
    return item.price * 2
}

suspend fun checkout(items: List<Item>): Int {
    var sum = 0
    items.forEach { sum += price(it) }
    return sum
}

fun main() = runBlocking {
    val items = listOf(Item("tea", 3), Item("cake", 5))
    println(async(Dispatchers.Default) { checkout(items) }.await())
}
`;

describe('work on another thread', () => {
  it('shows who scheduled it, with the source of that frame and no variables', async () => {
    const code = await Workbench.open(folderWith({ 'Mail.java': MAIL }));
    await code.openFile('Mail.java');
    await code.breakAt('println');
    await code.press('F5');
    await code.variable(/name.*"Ada"/).waitFor();
    await makeRoomForStack(code);
    await code.insist(async (briefly) => {
      await code.stackRow(/Mail\.main.*Mail\.java.*6/).click(briefly);
      await code.variable(/no variables/i).waitFor(briefly);
    });
    await code.stackRow('Task submitted on thread main').waitFor();
    await code.picture('scheduling-stack');
  });

  it("is Kotlin in a coroutine's hovers, console and suspended callers", async () => {
    const { classPaths } = kotlinProgram(folderWith({ 'Till.kt': TILL }));
    const configurations = [{ type: 'jvm', request: 'launch', name: 'Till', mainClass: 'TillKt', classPaths }];
    const folder = folderWith({ 'Till.kt': TILL, '.vscode/launch.json': JSON.stringify({ configurations }) });
    const code = await Workbench.open(folder, { 'editor.hover.enabled': true });
    await code.openFile('Till.kt');
    await code.sees('.statusbar-item', 'Kotlin');
    await code.line('return item.price').click();
    await code.press('F9');
    await code.sees('.glyph-margin-widgets .codicon-debug-breakpoint');
    await code.press('F5');
    await code.variable(/^item.*Item\(name="tea", price=3\)/).waitFor();
    await code.insist(async (briefly) => {
      const { x, y, width, height } = await boxOf(code.line('return item.price').locator('span').first());
      await code.page.mouse.move(x, y + 3 * height);
      await code.page.mouse.move(x + (width * 18) / 25, y + height / 2, { steps: 3 });
      await code.find('.debug-hover-widget .value', /^3$/).waitFor(briefly);
    });
    await code.picture('kotlin-hover');

    await makeRoomForStack(code);
    await code.insist(async (briefly) => {
      await code.stackRow(/lambda in TillKt\.checkout/).click(briefly);
      await code.variable(/^sum.*0/).waitFor(briefly);
    });
    await code.page.getByRole('tab', { name: 'Debug Console' }).click();
    await code.find('.repl-input-wrapper').click();
    await code.page.keyboard.insertText('"${sum + (1..4).sumOf { it * it }} in all"');
    await code.press('Enter');
    await code.consoleRow('"30 in all"').waitFor();
    await code.picture('kotlin-suspended-caller');
  });
});
