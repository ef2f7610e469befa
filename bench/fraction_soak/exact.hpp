#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace fraction_soak {

/// A binary floating-point number with as many digits as it needs. It holds every finite double,
/// and its sums and products are never rounded.
class Exact {
public:
    Exact() = default;
    explicit Exact(double number) {
        if (number == 0) return;
        sign_ = number < 0 ? -1 : 1;
        lowest_ = static_cast<int>(std::floor((std::ilogb(number) - 52) / double{digit_bits}));
        double rest = std::ldexp(std::abs(number), -digit_bits * lowest_);
        digits_.resize(3);
        for (std::uint32_t& digit : digits_) {
            const double above = std::floor(rest / base);
            digit = static_cast<std::uint32_t>(rest - (above * base));
            rest = above;
        }
        trim();
    }

    [[nodiscard]] int sign() const { return sign_; }

    /// Within two ulps.
    [[nodiscard]] double rounded() const {
        const int from = std::max(lowest_, end() - 3);
        double number = 0;
        for (int place = end() - 1; place >= from; --place)
            number = (number * base) + static_cast<double>(digit(place));
        return std::ldexp(number, digit_bits * from);
    }

    friend Exact operator-(Exact number) {
        number.sign_ = -number.sign_;
        return number;
    }

    friend Exact operator+(const Exact& a, const Exact& b) {
        if (a.sign_ == 0) return b;
        if (b.sign_ == 0) return a;
        Exact sum;
        sum.lowest_ = std::min(a.lowest_, b.lowest_);
        sum.digits_.resize(std::max(a.end(), b.end()) + 1 - sum.lowest_);
        // A borrow out of the top digit shows that the sum has the other sign.
        for (const int sign : {a.sign_, -a.sign_}) {
            sum.sign_ = sign;
            std::int64_t carry = 0;
            for (int place = sum.lowest_; place < sum.end(); ++place) {
                carry += sign * (a.digit(place) + b.digit(place));
                sum.digits_[place - sum.lowest_] = static_cast<std::uint32_t>(carry);
                carry >>= digit_bits;
            }
            if (carry == 0) break;
        }
        sum.trim();
        return sum;
    }

    friend Exact operator-(const Exact& a, const Exact& b) { return a + -b; }

    friend Exact operator*(const Exact& a, const Exact& b) {
        Exact product;
        product.sign_ = a.sign_ * b.sign_;
        if (product.sign_ == 0) return product;
        product.lowest_ = a.lowest_ + b.lowest_;
        product.digits_.resize(a.digits_.size() + b.digits_.size());
        for (std::size_t i = 0; i < a.digits_.size(); ++i) {
            std::uint64_t carry = 0;
            for (std::size_t j = 0; j < b.digits_.size(); ++j) {
                carry += (std::uint64_t{a.digits_[i]} * b.digits_[j]) + product.digits_[i + j];
                product.digits_[i + j] = static_cast<std::uint32_t>(carry);
                carry >>= digit_bits;
            }
            product.digits_[i + b.digits_.size()] = static_cast<std::uint32_t>(carry);
        }
        product.trim();
        return product;
    }

    /// For a quotient that has finitely many digits. They are found from the lowest up, each by the
    /// inverse of the divisor's lowest digit (Jebelean).
    friend Exact operator/(Exact a, Exact b) {
        if (a.sign_ == 0) return a;
        if (const int zeros = std::countr_zero(b.digits_.front()); zeros > 0) {
            const Exact shift(std::ldexp(1.0, -zeros));
            a = a * shift;
            b = b * shift;
        }
        std::uint32_t inverse = b.digits_.front();
        for (int step = 0; step < 4; ++step) inverse *= 2 - (b.digits_.front() * inverse);
        Exact quotient;
        quotient.sign_ = a.sign_ * b.sign_;
        quotient.lowest_ = a.lowest_ - b.lowest_;
        for (std::size_t i = 0; i + b.digits_.size() <= a.digits_.size(); ++i) {
            const std::uint64_t digit = quotient.digits_.emplace_back(a.digits_[i] * inverse);
            std::uint64_t borrow = 0;
            for (std::size_t j = 0; i + j < a.digits_.size(); ++j) {
                borrow += j < b.digits_.size() ? digit * b.digits_[j] : 0;
                const auto low = static_cast<std::uint32_t>(borrow);
                borrow = (borrow >> digit_bits) + (a.digits_[i + j] < low ? 1 : 0);
                a.digits_[i + j] -= low;
            }
        }
        a.trim();
        if (a.sign_ != 0) throw std::logic_error("the oracle divides with a remainder");
        quotient.trim();
        return quotient;
    }

    /// The same digits, times base^places.
    [[nodiscard]] Exact shifted(int places) const {
        Exact number = *this;
        number.lowest_ += places;
        return number;
    }
    /// The place above its highest digit.
    [[nodiscard]] int end() const { return lowest_ + static_cast<int>(digits_.size()); }

private:
    static constexpr int digit_bits = 32;
    static constexpr double base = 0x1p32;

    /// What multiplies base^place, with the number's sign.
    [[nodiscard]] std::int64_t digit(int place) const {
        if (place < lowest_ || place >= end()) return 0;
        return sign_ * std::int64_t{digits_[place - lowest_]};
    }

    void trim() {
        while (!digits_.empty() && digits_.back() == 0) digits_.pop_back();
        const auto first = std::ranges::find_if(digits_, [](std::uint32_t d) { return d != 0; });
        lowest_ += static_cast<int>(first - digits_.begin());
        digits_.erase(digits_.begin(), first);
        if (digits_.empty()) sign_ = 0;
    }

    int sign_ = 0;
    /// The place of the first digit.
    int lowest_ = 0;
    std::vector<std::uint32_t> digits_;
};

/// Its denominator is positive.
struct Fraction {
    Exact numerator{};
    Exact denominator{1.0};

    [[nodiscard]] double rounded() const { return numerator.rounded() / denominator.rounded(); }
};

/// a - b. The sign is exact, and the size is right to a few ulps of the difference itself.
inline double difference(const Fraction& a, const Fraction& b) {
    const Exact numerator = (a.numerator * b.denominator) - (b.numerator * a.denominator);
    return numerator.rounded() / a.denominator.rounded() / b.denominator.rounded();
}

}  // namespace fraction_soak
