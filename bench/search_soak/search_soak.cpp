// Usage: search_soak [FAMILY] MODELS [FIRST_SEED]

#include <cctype>
#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "soak.hpp"

int main(int count, char** arguments) {
    try {
        std::vector<std::string> words(arguments + 1, arguments + count);
        if (std::isdigit(words.at(0).at(0)) != 0) words.emplace(words.begin());
        const auto seed = words.size() > 2 ? std::stoull(words[2]) : 0;
        return search_soak::run(words[0], std::stoll(words.at(1)), seed) ? 0 : 1;
    } catch (const std::exception&) {
        std::cout << "usage: search_soak [FAMILY] MODELS [FIRST_SEED]\n";
        return 1;
    }
}
