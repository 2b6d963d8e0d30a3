// An order that writes to three collections, takes an invoice number, and then notifies.
//
//     SHOP_DB=/tmp/shop.db build/release/bin/example_order examples/order/order.yaml
#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>

#include <atomic>
#include <iostream>
#include <string>

namespace {

using namespace std::chrono_literals;

std::atomic<bool> mail_is_down{false};

sheaf::Store open_shop(const char* file) {
    auto config = sheaf::Config::load(file);
    const auto notify = [](sheaf::plugin::Call& call) {
        if (mail_is_down) {
            throw sheaf::Error(sheaf::ErrorCode::unavailable, "the mail server is down");
        }
        // call[0].key() is the same at every attempt: a real receiver de-duplicates on it.
        const sheaf::Json payload(call[0].item());
        std::cout << "mail: order " << payload["order"].string() << " is confirmed\n";
        call[0].set_result(R"({"sent":true})");
    };
    config.on(sheaf::Hook::effect_hook, "notify", notify, {.blocking = true});
    return sheaf::Store::open(config);
}

void place_order(const sheaf::Store& store, const std::string& id, const std::string& product) {
    const auto orders = store.collection("orders");
    const auto products = store.collection("products");
    const auto invoices = store.collection("invoices");
    const auto reference = R"({"order":)" + sheaf::quote(id) + "}";

    auto bulk = store.bulk();
    bulk.add(orders.write(id).insert(R"({"product":)" + sheaf::quote(product) + "}"));
    bulk.add(products.write(product).inc("stock.free", -1).set("last_order", id).as_update());
    bulk.add(invoices.write().insert(reference));
    bulk.add_hook("notify", reference);
    const auto result = bulk.execute({.durable = true}).get();

    if (!result.committed) {
        std::cout << id << " failed: " << result.errors.front().error.what() << '\n';
        return;
    }
    std::cout << id << " has the invoice " << result.keys.front().key.text() << '\n';
    if (!result.ok) {
        std::cout << id << " is stored, but its mail has to wait\n";
    }
}

/// The second bulk needs the number that the first one takes, and both must land or neither.
void bill_delivery(const sheaf::Store& store, const std::string& id) {
    const auto session = store.session();
    auto first = session.bulk();
    first.add(store.collection("invoices").write().insert(R"({"for":"delivery"})"));
    const auto number = first.execute().get().keys.at(0).key.text();

    auto second = session.bulk();
    second.add(store.collection("orders").write(id).set("delivery", number).as_update());
    second.execute();
    if (session.commit().get().committed) {
        std::cout << id << " has the delivery invoice " << number << '\n';
    }
}

void catch_up(const sheaf::Store& store) {
    const auto resumed = store.effects().resume({.backoff = 10ms}).get();
    std::cout << "resumed " << resumed.side_effects.size() << ", parked " << resumed.parked << '\n';
    for (const auto& effect : store.effects().parked().get()) {
        std::cout << effect.id << " is parked: " << effect.last_error << '\n';
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::cerr << "usage: SHOP_DB=FILE example_order CONFIG\n";
        return 2;
    }
    const auto store = open_shop(argv[1]);
    const auto products = store.collection("products");
    products.upsert(R"({"id":"lamp","stock":{"free":10}})").get();

    place_order(store, "A1", "lamp");
    place_order(store, "A2", "sofa");  // There is no such product, so nothing of it is stored.
    mail_is_down = true;
    place_order(store, "A3", "lamp");
    mail_is_down = false;
    catch_up(store);
    bill_delivery(store, "A3");

    std::cout << "orders: " << store.collection("orders").find_many(sheaf::Query()).get().size()
              << ", lamps left: " << (*products.find_first("lamp").get())["stock"]["free"].integer()
              << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
