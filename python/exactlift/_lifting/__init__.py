"""One knapsack row: lift, trace and verify."""
