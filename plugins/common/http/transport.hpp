// Runs attempts side by side, over connections that it keeps.
#pragma once

#include <http/job.hpp>
#include <http/multi.hpp>
#include <http/resolver.hpp>
#include <http/transfer.hpp>

#include <map>
#include <memory>
#include <vector>

namespace sheaf::http {

/// For one thread, but for `wake`.
class Transport {
public:
    struct Ended {
        OwnedJob job;
        Attempt attempt;
    };

    /// `options` must outlive it.
    explicit Transport(const Options& options);

    void start(OwnedJob job);
    /// Waits for the network, `wake` or `limit`, and gives the attempts that have ended, if any.
    std::vector<Ended> run(Clock::time_point limit);
    void wake() noexcept;
    /// Ends every attempt as `closed`.
    std::vector<Ended> abandon();

private:
    struct Running {
        OwnedJob job;
        std::unique_ptr<Transfer> transfer;
    };

    void start_transfer(OwnedJob job, bool after_lookup);
    void collect_transfers();
    void fail_transfers(Fault fault, const std::string& detail);
    void await_name(OwnedJob job);
    void collect_lookups();

    const Options* options_;
    Multi multi_;
    Resolver resolver_;
    std::map<CURL*, Running> running_;
    /// By the time at which each stops waiting for its lookup.
    std::multimap<Clock::time_point, OwnedJob> awaiting_name_;
    std::vector<Ended> ended_;
};

}  // namespace sheaf::http
