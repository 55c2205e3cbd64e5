/* What keys do to the four parts of an IPv4 address. */
#include "daemon/widget/entry.h"

static void move(struct address *address, int step)
{
    address->part = MAX(MIN(address->part + step, IP_PARTS - 1), 0);
    address->part_digits = 0;
    address->has_spilt = false;
}

bool address_type(struct address *address, char character)
{
    bool is_last = address->part == IP_PARTS - 1;
    int digit = character - '0';
    if (character == '.' || character == ',') {
        /* Otherwise 1921.1.1 would pass as 192.1.1.1. */
        if (is_last || address->has_spilt)
            return false;
        move(address, 1);
    } else if (digit >= 0 && digit <= 9) {
        if (address->part_digits == 3) {
            if (is_last)
                return false;
            move(address, 1);
            address->has_spilt = true;
        }
        int *part = &address->parts[address->part];
        int typed = (address->part_digits > 0 ? *part * 10 : 0) + digit;
        if (typed > UINT8_MAX)
            return false;
        *part = typed;
        address->part_digits++;
    } else {
        return false;
    }
    address->is_changed = true;
    return true;
}

enum answer address_press(struct address *address, enum key_role role)
{
    int *part = &address->parts[address->part];
    if (role == ROLE_ENTER && (!address->is_changed || address->part == IP_PARTS - 1)) {
        address->is_changed = false;
        move(address, -IP_PARTS);
        return ANSWER_ENTRY;
    }
    if (role == ROLE_BACK && address->part == 0 && address->part_digits == 0)
        return ANSWER_CANCEL;
    address->is_changed = true;
    if (role == ROLE_UP || role == ROLE_DOWN) {
        *part = (*part + (role == ROLE_UP ? 1 : UINT8_MAX)) % (UINT8_MAX + 1);
        move(address, 0);
    } else if (role == ROLE_BACK && address->part_digits > 0) {
        *part /= 10;
        address->part_digits--;
    } else {
        move(address, role == ROLE_BACK || role == ROLE_LEFT ? -1 : 1);
    }
    return ANSWER_NONE;
}
