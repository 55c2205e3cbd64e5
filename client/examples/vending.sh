#!/bin/sh
# A vending machine for any panel.
# The till marks an order as paid by making a file of its name in the folder $PAID.

PAID=${PAID:-/run/vending}
PIN=${PIN:-1234}
PATIENCE=${PATIENCE:-60} # seconds to answer or to pay
PAUSE=${PAUSE:-2}        # seconds that a notice stays

key_log=$(mktemp) || exit
listener=
orders=0
trap 'jlxctl drop missing=ok payment; stop_listening; rm -f "$key_log"' EXIT
trap 'exit 1' INT TERM

# Writes the keys that are pressed on the payment screen to $key_log.
start_listening() {
    : >"$key_log"
    jlxctl subscribe layer=payment input >>"$key_log" &
    listener=$!
}

stop_listening() {
    if [ -n "$listener" ]; then
        kill "$listener" 2>/dev/null
        wait "$listener" 2>/dev/null
        listener=
    fi
}

# Usage: show_notice ICON TEXT
show_notice() {
    jlxctl run - <<END
BEGIN strict=yes
DROP missing=ok payment
LAYER ttl=$PAUSE notice
TEMPLATE
ROW
CELL kind=icon {icon}
ROW
CELL {text}
SET icon $1
SET text $2
COMMIT
END
    sleep "$PAUSE"
}

# Usage: show_payment ORDER DRINK PRICE
show_payment() {
    jlxctl run - <<END
BEGIN strict=yes
LAYER ttl=$PATIENCE payment
TEMPLATE
CELL kind=qr https://pay.example/{order}
ROW optional=yes
CELL {drink}
ROW weight=2
CELL {price}
ROW
CELL kind=countdown {seconds}
SET order $1
SET drink $2
SET price $3
SET seconds $PATIENCE
COMMIT
END
}

# Usage: await_payment ORDER
# Ends with the payment, the key "back" or the deadline.
await_payment() {
    deadline=$(($(date +%s) + PATIENCE))
    start_listening
    while [ ! -e "$PAID/$1" ] && [ "$(date +%s)" -lt "$deadline" ]; do
        if grep -q 'name=back' "$key_log"; then
            break
        fi
        sleep 0.1
    done
    stop_listening
}

# Usage: confirm TITLE ACTION
confirm() {
    answer=$(jlxctl choose title="$1" wait="$PATIENCE" "$2" 返回)
    [ "$answer" = "$2" ]
}

# Usage: sell DRINK PRICE
sell() {
    confirm "$1" 购买 || return
    orders=$((orders + 1))
    order=$(printf '%x-%d' "$(date +%s)" "$orders")
    if show_payment "$order" "$1" "$2"; then
        await_payment "$order"
    fi
    if [ -e "$PAID/$order" ]; then
        rm "$PAID/$order"
        echo "dispense $1"
        show_notice ok 请取货
    else
        show_notice warning 未付款
    fi
}

serve_technician() {
    entered=$(jlxctl ask kind=digits secret=yes wait="$PATIENCE" 密码) || return
    if [ "$entered" != "$PIN" ]; then
        show_notice error 密码错误
    elif confirm 维护 停止营业; then
        exit 0
    fi
}

while true; do
    choice=$(jlxctl choose title=选择商品 '可乐 3元' '绿茶 4元' '咖啡 6元' 维护)
    case $choice in
    '') sleep 0.2 ;; # the key "back", or no daemon
    维护) serve_technician ;;
    *) sell "${choice% *}" "${choice#* }" ;;
    esac
done
