// Search in scripts that have no spaces, and in those whose marks spell the word.
#include "stored.hpp"

#include <array>

namespace sheaf::test::structures {
namespace {

struct ScriptSample {
    const char* word;
    /// Running text, which stands on both sides of the word.
    const char* filler;
    /// The word's characters, but not in a row.
    const char* parts;
    /// A longer word that has it inside.
    const char* longer;
};

constexpr auto unspaced_samples = std::to_array<ScriptSample>({
    {"โรงเรียน", "วันนี้อากาศดีมาก", "เรียนที่โรงเรือน", "นอกโรงเรียนเก่า"},
    {"น้ำตา", "วันนี้อากาศดีมาก", "ตาน้ำ ดำตับ", "น้ำตาล"},
    {"ໂຮງຮຽນ", "ມື້ນີ້ອາກາດດີ", "ຮຽນໂຮງຮັບ", "ນອກໂຮງຮຽນເກົ່າ"},
    {"សាលារៀន", "ថ្ងៃនេះអាកាសធាតុល្អ", "រៀនសាលា", "នៅសាលារៀនចាស់"},
    {"ကျောင်းသား", "ဒီနေ့ရာသီဥတုကောင်းတယ်", "သားကျောင်း", "ကျောင်းသားကြီး"},
    {"北京大学", "今天天气很好", "北京的大学 京大", "北京大学生"},
    {"東京タワー", "今日はいい天気です", "タワー東京 京タ", "東京タワービル"},
    {"대학교", "오늘날씨가좋다", "대학 학교", "서울대학교"},
});

struct Scripts : Stored {
    void add(const std::string& key, const std::string& text, int copies = 1) const {
        const auto tick = store.tick();
        for (int copy = 0; copy < copies; ++copy) {
            documents.index(document(key + (copies > 1 ? std::to_string(copy) : ""), text));
        }
    }

    void check_first(const std::string& word, const std::string& key) const {
        CHECK(shown(documents.search(word, {.limit = 1})) == key);
        CHECK(shown(documents.search_fuzzy(word, {.limit = 1})) == key);
    }

    Store store = open_on(path);
    Documents documents = store.documents("documents");
};

}  // namespace

TEST_CASE("in a script without spaces, the document that has the word ranks first") {
    for (const auto& sample : unspaced_samples) {
        INFO(std::string(sample.word));
        const Scripts scripts;
        std::string prose;
        for (int sentence = 0; sentence < 10; ++sentence) {
            prose += sample.filler;
        }
        scripts.add("parts", sample.parts, 250);
        scripts.add("running", std::string(prose).append(sample.word).append(prose));
        scripts.check_first(sample.word, "running");

        scripts.add("longer", sample.longer, 250);
        scripts.add("alone",
                    std::string(prose).append(" ").append(sample.word).append(", ").append(prose));
        scripts.check_first(sample.word, "alone");
        CHECK(scripts.documents.search(sample.word, {.limit = 1000}).get().size() == 502);
    }
}

TEST_CASE_FIXTURE(Scripts, "characters that are cut out of other syllables rank behind the word") {
    // ตา is an eye, and เตา a stove.
    add("stove", "เตา", 20);
    add("eye", "วันนี้เขาเจ็บตามากจึงไปหาหมอ");
    check_first("ตา", "eye");
    documents.index(R"({"id":"escaped","text":"\u0e15\u0e32 and a long text in another script"})");
    check_first("ตา", "escaped");
}

TEST_CASE_FIXTURE(Scripts, "each of several words counts, in whichever script") {
    add("school", "เด็กเดินไปโรงเรียนแต่เช้า", 5);
    add("parts", "เรียนที่โรงเรือน bangkok", 5);
    add("other", "nothing of the kind", 20);
    add("both", "อากาศดีที่โรงเรียน Bangkok");
    CHECK(shown(documents.search("bangkok โรงเรียน", {.limit = 1})) == "both");
    CHECK(shown(documents.search("อากาศ โรงเรียน", {.limit = 1})) == "both");
}

TEST_CASE_FIXTURE(Scripts, "words that differ only in their marks are different words") {
    const auto words = {"काम", "कम",  "कमी", "कीमा", "பல்",  "பால்",  "பல",   "কাল", "কল",
                        "කල",  "කාල", "ข้าว", "ข่าว",  "ขาว", "かき", "かぎ", "말",  "물"};
    for (const std::string word : words) {
        documents.index(document(std::to_string(documents.size().get()), word)).get();
    }
    int key = 0;
    for (const std::string word : words) {
        INFO(word);
        check_first(word, std::to_string(key++));
    }
    CHECK(documents.search("कम").get().size() == 1);
    CHECK(documents.search("பல").get().size() == 1);
}

}  // namespace sheaf::test::structures
