#include <http/job.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::http {

void JobQueue::push_front(OwnedJob job) {
    first_wait_limit_ = std::min(first_wait_limit_, job->wait_limit);
    jobs_.push_front(std::move(job));
}

void JobQueue::push_back(OwnedJob job) {
    first_wait_limit_ = std::min(first_wait_limit_, job->wait_limit);
    jobs_.push_back(std::move(job));
}

OwnedJob JobQueue::pop_front() {
    auto job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
}

std::vector<OwnedJob> JobQueue::take_due(Clock::time_point time) {
    std::vector<OwnedJob> due;
    if (time < first_wait_limit_) {
        return due;
    }
    first_wait_limit_ = Clock::time_point::max();
    for (auto& job : std::exchange(jobs_, {})) {
        if (job->wait_limit <= time) {
            due.push_back(std::move(job));
        } else {
            push_back(std::move(job));
        }
    }
    return due;
}

}  // namespace sheaf::http
