package prices;

import java.util.concurrent.CompletableFuture;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.stereotype.Service;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Joins the Spring Boot example, with a request that goes through an @Async method and a stage. */
@EnableAsync
@RestController
public class Orders {
    @Service
    public static class Stock {
        @Async
        public CompletableFuture<Integer> count() {
            return CompletableFuture.completedFuture(3);
        }
    }

    private final Stock stock;

    Orders(Stock stock) {
        this.stock = stock;
    }

    @GetMapping("/order")
    public String order() {
        return stock.count().thenApply(count -> count + " left").join();
    }
}
