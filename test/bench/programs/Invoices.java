package prices;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Joins the Spring Boot example, with a request that does some work of its own. */
@RestController
public class Invoices {
    record Line(String item, int count, int price) {
        int amount() {
            return count * price;
        }
    }

    private static final String[] ITEMS = { "tea", "coffee", "milk", "sugar", "bread" };

    private final Catalog catalog;

    Invoices(Catalog catalog) {
        this.catalog = catalog;
    }

    @GetMapping("/invoice")
    public String invoice() {
        List<Line> lines = new ArrayList<>();
        for (int at = 0; at < 20; at++) {
            String item = ITEMS[at % ITEMS.length];
            lines.add(new Line(item, at + 1, catalog.priceOf(item)));
        }
        Map<String, Integer> byItem = new HashMap<>();
        for (Line line : lines) {
            byItem.merge(line.item(), line.amount(), Integer::sum);
        }
        int total = byItem.values().stream().mapToInt(amount -> amount).sum();
        return total + " EUR";
    }
}
