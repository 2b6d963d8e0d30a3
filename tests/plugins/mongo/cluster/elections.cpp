// A replica set of three that changes its primary under load.
#include "traffic.hpp"

#include <array>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("mongo elections");

class ReplicaSet {
public:
    ReplicaSet() {
        std::string list;
        for (std::size_t index = 0; index < members_.size(); ++index) {
            const auto host = "127.0.0.1:" + members_.at(index).port();
            hosts_ += (index == 0 ? "" : ",") + host;
            list += (index == 0 ? R"({"_id":)" : R"(,{"_id":)") + std::to_string(index) +
                    R"(,"host":)" + quote(host) + "}";
        }
        tell(members_[0], R"({"replSetInitiate":{"_id":"sheaf","members":[)" + list +
                              R"(],"settings":{"electionTimeoutMillis":2000,
                              "heartbeatIntervalMillis":200,"catchUpTimeoutMillis":1000}}})");
        primary();
    }

    [[nodiscard]] std::string uri() const { return "mongodb://" + hosts_ + "/?replicaSet=sheaf"; }

    static std::string tell(const OwnServer& member, const std::string& command) {
        return run_command(member.uri() + "?directConnection=true", "admin", command);
    }

    /// Waits until there is one. All members must be running.
    OwnServer& primary() {
        for (int attempt = 0; attempt < 1200; ++attempt) {
            for (auto& member : members_) {
                const auto state = tell(member, R"({"hello":1})");
                if (Json(state)["isWritablePrimary"].text() == "true") {
                    return member;
                }
            }
            std::this_thread::sleep_for(50ms);
        }
        throw std::runtime_error("the replica set has elected no primary");
    }

private:
    static OwnServer member() { return OwnServer({"--member"}); }

    std::array<OwnServer, 3> members_{member(), member(), member()};
    std::string hosts_;
};

TEST_CASE("no write is lost, doubled or misreported when the primary steps down or dies") {
    ReplicaSet set;
    const Site usual(set.uri(), set.uri());
    const Site patient(set.uri(), set.uri() + "&serverSelectionTimeoutMS=25000");
    Traffic usual_traffic(usual.store);
    Traffic patient_traffic(patient.store);
    const auto await_recovery = [&] {
        usual_traffic.await_rounds(20);
        patient_traffic.await_rounds(20);
    };
    await_recovery();

    ReplicaSet::tell(set.primary(),
                     R"({"replSetStepDown":5,"secondaryCatchUpPeriodSecs":4,"force":true})");
    await_recovery();

    auto& victim = set.primary();
    victim.kill();
    await_recovery();
    victim.start({"--member"});
    await_recovery();

    for (const auto& told : usual_traffic.check()) {
        CAPTURE(told);
        CHECK((told == "ok" || told == "unavailable" || told == "outcome_unknown"));
    }
    for (const auto& told : patient_traffic.check()) {
        CHECK(told == "ok");
    }
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
