package shop;

public class Order {
    private final String item;
    private final int quantity;
    private final int price;

    Order(String item, int quantity, int price) {
        this.item = item;
        this.quantity = quantity;
        this.price = price;
    }

    String item() {
        return item;
    }

    int total() {
        return quantity * price;
    }
}
