#pragma once

#include "kernels/simd.h"

#include <gnuradio/indexcoding/simd.h>
#include <gtest/gtest.h>
#include <hwy/highway.h>

#include <random>

//! Calls `check` once for each instruction set that this machine has.
template <class Check>
void for_every_target(Check check)
{
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        SCOPED_TRACE(hwy::TargetName(target));
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

//! A fixture whose tests run once for each instruction set that this machine has.
class on_every_target : public testing::TestWithParam<int64_t>
{
protected:
    void SetUp() override
    {
        hwy::SetSupportedTargetsForTest(GetParam());
        ASSERT_EQ(gr::indexcoding::simd_target(), hwy::TargetName(GetParam()));
    }
    void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

    std::mt19937 random{2016};
};

#define INSTANTIATE_ON_EVERY_TARGET(fixture)                                                       \
    INSTANTIATE_TEST_SUITE_P(simd, fixture,                                                        \
                             testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),               \
                             [](const auto& info) { return hwy::TargetName(info.param); })
