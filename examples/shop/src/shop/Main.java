package shop;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

public class Main {
    public static void main(String[] args) {
        List<Order> orders = List.of(
            new Order("tea", 3, 450),
            new Order("coffee", 2, 890),
            new Order("tea", 1, 450));

        Map<String, Integer> totals = new TreeMap<>();
        for (Order order : orders) {
            int cents = order.total();
            totals.merge(order.item(), cents, Integer::sum);
        }
        System.out.println("Totals: " + totals);
    }
}
